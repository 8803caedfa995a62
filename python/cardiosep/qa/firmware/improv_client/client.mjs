// Drives the Improv project's own client over a serial port, and prints what came of each call.
// usage: node client.mjs PORT '[["scan"], ["provision", NAME, PASSWORD], ...]'
import { constants, openSync, writeSync } from "node:fs";
import { register } from "node:module";
import { Readable } from "node:stream";
import { ReadStream } from "node:tty";

register("./browser_modules.mjs", import.meta.url);
const { ImprovSerial } = await import("improv-wifi-serial-sdk/dist/serial.js");

// Node 18 lacks it.
globalThis.CustomEvent ??= class extends Event {};

const [path, calls] = process.argv.slice(2);
const open = (mode) => openSync(path, mode | constants.O_NOCTTY);
const output = open(constants.O_WRONLY);
const port = {
  readable: Readable.toWeb(new ReadStream(open(constants.O_RDONLY))),
  writable: new WritableStream({ write: (bytes) => void writeSync(output, bytes) }),
};

const complaints = [];
const logger = { log() {}, debug() {}, error: (text) => complaints.push(text) };
const client = new ImprovSerial(port, logger);
const outcomes = [];
for (const [method, ...values] of [["initialize", 30000], ...JSON.parse(calls)]) {
  const outcome = await client[method](...values).then(
    (result) => ({ result }),
    (error) => ({ error: String(error) }),
  );
  outcomes.push({ ...outcome, state: client.state });
}
process.stdout.write(JSON.stringify({ outcomes, complaints }), () => process.exit());
