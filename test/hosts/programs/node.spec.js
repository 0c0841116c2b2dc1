// For Jest, in its node environment.
import { readFileSync } from "node:fs";
import { expect, it, jest } from "@jest/globals";
import { inNode } from "./in-node.js";

const expected = JSON.parse(readFileSync("expected.json", "utf8"));

it("runs with real timers", async () => expect(await inNode()).toEqual(expected));

it("runs with fake timers", async () => {
  jest.useFakeTimers();
  expect(await inNode(() => jest.advanceTimersByTime(1000))).toEqual(expected);
});
