import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

export default defineConfig(
  js.configs.recommended,
  {
    files: ["src/**", "embedded/**", "bench/**", "**/*.ts"],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      // tsc does this, and knows the globals.
      "no-undef": "off",
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    },
  },
  {
    files: ["test/**/*.js"],
    languageOptions: {
      globals: Object.fromEntries(
        ["process", "URL", "Buffer", "WebAssembly"].map((name) => [name, "readonly"]),
      ),
    },
  },
);
