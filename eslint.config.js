import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import { layering } from "./scripts/layering-rule.js";

export default defineConfig(
  { ignores: ["dist", "fixtures", "src/p4runtime/generated"] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: "error",
      "@typescript-eslint/consistent-type-imports": "error",
    },
  },
  {
    files: ["src/**/*.ts"],
    plugins: { stf: { rules: { layering } } },
    rules: {
      "stf/layering": "error",
      "no-restricted-properties": [
        "error",
        { object: "Math", property: "random", message: "Draw from the run's seed (base/random.ts)." },
      ],
    },
  },
  { files: ["**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
);
