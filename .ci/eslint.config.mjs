// The scripts of a page share one scope, so tsc, and not this, finds the names that are not defined.
import { createRequire } from "node:module";

const recommended = createRequire(`${process.env.PUSHFIGHT_NODE_TOOLS}/`)("@eslint/js").configs.recommended;

export default [
  recommended,
  {
    languageOptions: { sourceType: "script" },
    rules: { "no-undef": "off", "no-unused-vars": ["error", { vars: "local" }], eqeqeq: "error", "prefer-const": "error" },
  },
];
