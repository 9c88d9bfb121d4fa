import { expect, test } from "vitest";
import { publicDeclarations } from "../../scripts/declarations.js";

// What this file holds is promised for good. Add to it with `vitest -u`; never change or remove what is there.
test("the library's declarations are those that were released", async () => {
  const withoutComments = (text: string) => text.replace(/^ *\/\*\*[^]*?\*\/\n/gm, "");
  const files = [...publicDeclarations()].map(([name, text]) => `// ${name}\n${withoutComments(text)}`);
  await expect(files.join("\n")).toMatchFileSnapshot("../../fixtures/library.d.txt");
});
