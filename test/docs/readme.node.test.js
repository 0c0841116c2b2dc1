import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { projectWithPackage, SAMPLE } from "../package/project.js";
import { ROOT } from "../support/node.js";

const project = projectWithPackage();
const examples = [...readFileSync(join(ROOT, "README.md"), "utf8").matchAll(/```js\n(.*?)```/gs)].map(
  ([, code]) => code,
);

it("the README's examples run as they stand", () => {
  cpSync(SAMPLE, project.path("examples/sample.tar.zst"));
  const url = `data:;base64,${readFileSync(SAMPLE, "base64")}`;
  const printed = examples.map((code) => {
    project.write("example.js", `const url = "${url}";\n${code}`);
    return project.node("example.js");
  });
  expect(printed).toEqual([
    `${readFileSync(project.path("out/mill.json"))}\n`,
    expect.stringMatching(/^\d+ entries\n$/),
    "true\n",
  ]);
  expect(readdirSync(project.path("out/images"))).toEqual([]);
});

it("every link between the pages leads somewhere", () => {
  const pages = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)].filter((name) =>
    name.endsWith(".md"),
  );
  const anchorsOf = (path) =>
    readFileSync(path, "utf8")
      .match(/^#+ .*/gm)
      .map((line) => line.replace(/^#+ /, "").toLowerCase().replaceAll(" ", "-"));
  const broken = pages.flatMap((page) =>
    [...readFileSync(join(ROOT, page), "utf8").matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)]
      .filter(([, file, anchor]) => {
        const path = file ? join(ROOT, dirname(page), file) : join(ROOT, page);
        return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
      })
      .map(([link]) => `${page} ${link}`),
  );
  expect(broken).toEqual([]);
});
