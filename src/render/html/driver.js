// Appended to a page by the browser tests. It performs `gestures`, and after each reports what the page shows.
(() => {
  const world = document.getElementById("world");
  const { square, columns, rows } = JSON.parse(document.getElementById("data").textContent);
  const surface = world.ownerSVGElement;

  // The letter of the topmost tile that the browser finds at the centre of a square.
  function letterAt(column, row) {
    const at = new DOMPoint((column + 0.5) * square, (rows - row - 0.5) * square).matrixTransform(world.getScreenCTM());
    const names = document.elementsFromPoint(at.x, at.y).map((it) => it.getAttribute("href") ?? it.getAttribute("fill"));
    return names.map((name) => /#(?:tile|fill)-(.)/.exec(name)).find(Boolean)?.[1] ?? "-";
  }

  function pointer(type, clientX) {
    surface.dispatchEvent(new PointerEvent(type, { clientX, clientY: 300, bubbles: true }));
  }

  const perform = {
    click: (id) => document.getElementById(id).click(),
    key: (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true })),
    wheel: (deltaY) => surface.dispatchEvent(new WheelEvent("wheel", { deltaY, clientX: 400, clientY: 300 })),
    drag(right) {
      pointer("pointerdown", 400);
      pointer("pointermove", 400 + right);
      pointer("pointerup", 400 + right);
      pointer("pointermove", 0);
    },
  };

  const sights = gestures.map((gesture) => {
    for (const [kind, argument] of Object.entries(gesture)) perform[kind](argument);
    let letters = "";
    for (let row = 0; row < Math.min(rows, corner); row++) {
      for (let column = 0; column < Math.min(columns, corner); column++) letters += letterAt(column, row);
    }
    return {
      letters,
      summary: document.getElementById("summary").textContent,
      turn: document.getElementById("turn").textContent,
      heading: document.querySelector("h1").textContent,
      scale: world.getCTM().a,
      left: world.getCTM().e,
      // The page has two scripts, and this is the third.
      intruders: document.querySelectorAll("script, img").length - 3 + Number("hacked" in window),
    };
  });
  document.body.textContent = `sights: ${JSON.stringify(sights)}`;
})();
