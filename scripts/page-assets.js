// esbuild plugin: `import text from "./main.ts?bundled"` gives a script or style sheet, built for a browser, as text.
import { build } from "esbuild";

export const pageAssets = {
  name: "page-assets",
  setup(bundler) {
    bundler.onLoad({ filter: /\.(ts|css)$/ }, async ({ path, suffix }) => {
      if (suffix !== "?bundled") return undefined;
      const { outputFiles } = await build({
        entryPoints: [path],
        bundle: true,
        minify: true,
        write: false,
        target: "es2022",
      });
      return { contents: outputFiles[0].text, loader: "text" };
    });
  },
};
