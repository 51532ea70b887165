// The values of the mover's options, and the list of turns with its review.

const valueWords = ({ answer, depth }) => (depth === null ? answer : `${answer} in ${depth}`);

function valueMark({ answer, depth }) {
  const mark = { win: `W${depth}`, loss: `L${depth}`, draw: "=", undecided: "~", unknown: "?" }[answer];
  return Object.assign(element("span", `value ${answer}`, mark), { title: valueWords({ answer, depth }) });
}

const advice = {
  options: null,
  // For each turn: its values, and a remark if it was a mistake.
  review: null,

  async refresh() {
    if (!byId("show-values").checked) return;
    const epoch = game.epoch;
    byId("values-note").textContent = "Working out the values…";
    try {
      const options = await ask("options", { line: game.line, depth: Number(byId("depth").value) });
      if (epoch !== game.epoch) return;
      this.options = options;
      this.drawOptions();
      game.drawMarks();
    } catch (error) {
      if (epoch === game.epoch) byId("values-note").textContent = capital(error.message);
    }
  },

  stepsFrom(square) {
    return Object.keys(this.options?.steps ?? {}).filter((step) => step.startsWith(`${square}-`));
  },

  // The best value of some steps, as a list of one mark or none.
  badge(steps) {
    const values = steps.map((step) => this.options?.steps[step]).filter(Boolean);
    return values.length ? [valueMark(values.reduce((best, value) => (value.rank < best.rank ? value : best)))] : [];
  },

  // A button that shows a turn's arrows while it is pointed at, if `canShow` says that they fit the board.
  turnButton(steps, onclick, canShow = () => true) {
    const arrows = steps.map((step, number) => [...step.split("-"), number === steps.length - 1 ? "push" : "move"]);
    const [show, hide] = [() => canShow() && board.point(arrows), () => game.drawMarks()];
    const handlers = { onclick, onpointerenter: show, onfocus: show, onpointerleave: hide, onblur: hide };
    return Object.assign(element("button", "turn", steps.join(" ")), handlers);
  },

  drawOptions() {
    const { groups = [], exact } = this.options ?? {};
    const group = ({ value, count, turns }, number) => {
      const summary = element("summary", "", valueMark(value), `${capital(valueWords(value))}: ${counted(count, "turn")}`);
      const buttons = turns.map((steps) => this.turnButton(steps, () => game.canStep && game.playOut(steps)));
      const more = count > turns.length ? `and ${counted(count - turns.length, "more turn")}; pick up a piece to see them` : "";
      return Object.assign(element("details", "", summary, ...buttons, element("p", "faint", more)), { open: !number && count < 8 });
    };
    byId("options").replaceChildren(...groups.map(group));
    const source = exact ? "exact, as this game is solved" : `looking ${counted(Number(byId("depth").value), "turn")} ahead`;
    byId("values-note").textContent = this.options ? `For ${capital(game.view.mover)}, ${source}.` : "";
    if (this.options) byId("depth").disabled = exact;
  },

  forgetReview() {
    this.review = null;
    byId("review-note").textContent = "";
    byId("depth").disabled = false;
  },

  async reviewGame() {
    const { line } = game;
    const isCurrent = () => line.start === game.line.start && `${line.steps}` === `${game.line.steps}`;
    byId("review-note").textContent = "Reviewing…";
    try {
      const { review, remarks } = await ask("review", { line, depth: Number(byId("depth").value) });
      if (!isCurrent()) return;
      this.review = review.turns.map((turn, number) => ({ ...turn, remark: remarks[number] }));
      const found = `${counted(remarks.filter(Boolean).length, "mistake")} found`;
      byId("review-note").textContent = review.reason ? `${found} before the review was cut short.` : `${found}.`;
      this.drawHistory();
    } catch (error) {
      if (isCurrent()) byId("review-note").textContent = capital(error.message);
    }
  },

  drawHistory() {
    const { shown } = game.line;
    const row = ({ player, steps, begin, end }, number) => {
      const state = begin >= shown ? "later" : end >= shown ? "current" : "";
      const button = this.turnButton(steps, () => game.jump(end), () => shown === begin);
      const item = element("li", state, element("span", "faint", number + 1), element("span", `chip ${player}`), button);
      const reviewed = this.review?.[number];
      if (reviewed) item.append(valueMark(reviewed));
      if (reviewed?.remark) {
        const better = reviewed.best.turn?.split(",") ?? [];
        const remark = this.turnButton(better, async () => {
          if (await game.show({ ...game.line, shown: begin })) byId("history").children[number].lastChild.focus();
        }, () => shown === begin);
        remark.textContent = `${capital(reviewed.remark)}. Better: ${better.join(" ")} (${valueWords(reviewed.best)})`;
        remark.classList.add("remark");
        item.append(remark);
      }
      return item;
    };
    const list = byId("history");
    list.replaceChildren(...game.spans().map(row));
    list.scrollTop = (list.querySelector(".current")?.offsetTop ?? 0) - list.clientHeight / 2;
    byId("review").disabled = game.view.turns.length === 0 || Boolean(game.busy);
  },
};
