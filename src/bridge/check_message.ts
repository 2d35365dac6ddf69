import { FRAME_KINDS, type FrameKind } from "./frame_kinds.js";
import {
  EXTENSIONS,
  LARGEST_READ,
  LONGEST_TEXT,
  type Destination,
  type ExtensionName,
  type Notice,
  type Notices,
  type Request,
  type Requests,
} from "./messages.js";

type Check = (value: unknown) => boolean;
type Checks<Fields> = { [Field in keyof Fields]-?: Check };

const count: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const text: Check = (value) => typeof value === "string" && value.length <= LONGEST_TEXT;

// A small view of a large buffer would take more room than it is charged for.
const save_value: Check = (value) =>
  value === null ||
  typeof value === "string" ||
  (value instanceof Uint8Array && value.length === value.buffer.byteLength);

// A huge sparse array costs its sender nothing; `findIndex` stops at its first hole.
const changes: Check = (value) =>
  Array.isArray(value) &&
  value.findIndex(
    (change) => !Array.isArray(change) || typeof change[0] !== "string" || !save_value(change[1]),
  ) < 0;

const destination: Checks<Destination> = {
  kind: (value) => FRAME_KINDS.includes(value as FrameKind),
  luggage: () => true,
};

const REQUESTS: { [Op in keyof Requests]: Checks<Requests[Op][0]> } = {
  open: {},
  read: { store: count, offset: count, length: (value) => count(value) && (value as number) <= LARGEST_READ },
  doubt: { store: count },
  download: {},
  extension: { name: (value) => EXTENSIONS.includes(value as ExtensionName) },
  outside: { url: text },
  commit: { changes },
  call: { call: count, args: (value) => Array.isArray(value) && value.length <= 256 },
};

const NOTICES: { [Op in keyof Notices]: Checks<Notices[Op]> } = {
  started: {},
  failed: { code: text, message: text },
  error: { message: text, stack: text },
  missing: { path: text, suggestion: text },
  save: { changes },
  listening: {},
  lacks_threads: {},
  navigate: destination,
  leaving: destination,
  pong: { nonce: count },
  stopped: {},
};

/** A game's message with only the fields of its operation, or `undefined` when it is not one of ours. */
export function check_message(data: unknown): Request | Notice | undefined {
  const sent = Object(data) as Record<string, unknown>;
  const { op } = sent;
  if (typeof op !== "string") return undefined;
  let checks: Record<string, Check>;
  if (Object.hasOwn(REQUESTS, op)) checks = { id: count, ...REQUESTS[op as keyof Requests] };
  else if (Object.hasOwn(NOTICES, op)) checks = NOTICES[op as keyof Notices];
  else return undefined;

  const message: Record<string, unknown> = { op };
  for (const [field, check] of Object.entries(checks)) {
    if (!check(sent[field])) return undefined;
    message[field] = sent[field];
  }
  return message as Request | Notice;
}
