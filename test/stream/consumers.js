// The ways in which the property test reads a chain.
import { Writable } from "node:stream";
import { stall } from "../support/sources.js";

/** Each kind of sink, over a `write` and an `end` that the test gives. */
const SINKS = {
  plain: (_, write, close) => ({ write, close }),
  web(world, write, close) {
    const stream = new WritableStream({ write, close });
    world.atEnd("a sink is unlocked", () => !stream.locked);
    return stream;
  },
  node: (_, write, end) =>
    new Writable({
      write: (chunk, _, done) => write(chunk).then(() => done(), done),
      final: (done) => end().then(done, done),
    }),
};

/** `see` gets each chunk only after other things have happened. */
export async function pipe(world, reader, see) {
  const dawdle = async () => {
    world.callback();
    if (world.stalls(true)) await stall();
    await world.someTime();
  };
  const write = async (chunk) => {
    await dawdle();
    see(chunk);
  };
  await world.call(reader.pipeTo(world.choose(SINKS)(world, write, dawdle)));
}

/** Reads by any of the verbs, and checks each byte that it is shown, for as long as it may look. */
export async function consume(world, reader, expected, faults) {
  let position = 0;
  let recheck;
  let isClosed = false;
  const check = (bytes, at) => {
    if (Buffer.compare(bytes, expected.subarray(at, at + bytes.length)) !== 0) faults.push(`foreign bytes at ${at}`);
  };
  const see = (bytes) => {
    check(bytes, position);
    position += bytes.length;
  };
  const hold = (view, at = position) => {
    recheck = isClosed ? undefined : () => check(view, at);
    recheck?.();
  };
  const letGo = () => {
    recheck?.();
    recheck = undefined;
  };
  world.beforeClose = (closing) => {
    if (closing !== reader) return;
    isClosed = true;
    letGo();
  };
  const verbs = {
    take: async (count) => see(await world.call(reader.take(count))),
    peek: async (count) => check(await world.call(reader.peek(Math.min(count, 512))), position),
    async skip(count) {
      await world.call(reader.skip(count));
      position += count;
    },
    async read(count) {
      const into = new Uint8Array(count);
      see(into.subarray(0, await world.call(reader.read(into))));
    },
    async buffered(count) {
      await world.call(reader.fill(1));
      const view = reader.buffered();
      hold(view);
      reader.toss(Math.min(count, view.length));
      position += Math.min(count, view.length);
    },
    async view() {
      const { value } = await world.call(reader.views().next());
      hold(value);
      position += value.length;
    },
  };
  for (let steps = world.random(12); steps > 0 && position < expected.length; steps--) {
    letGo();
    await world.choose(verbs)(1 + world.random(Math.min(expected.length - position, 2 ** world.random(20))));
    for (let times = world.random(4); times > 0; times--) await world.call(Promise.resolve());
  }
  // Some walk away, with a view still in hand.
  if (world.chance(4)) return;
  letGo();
  await world.choose({
    bytes: async () => see(await world.call(reader.bytes())),
    pipeTo: () => pipe(world, reader, see),
    async stream() {
      const chunks = reader.stream().getReader();
      for (let step; !step?.done; ) {
        step = await world.call(chunks.read());
        if (step.value) see(step.value);
      }
    },
  })();
  if (position !== expected.length) faults.push(`success after ${position} of ${expected.length} bytes`);
}
