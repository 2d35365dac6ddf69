// The game's end of the bridge. A page, a frame inside it and a worker each have their own.
import {
  from_wire,
  LONGEST_TEXT,
  REQUESTS_IN_FLIGHT,
  to_wire,
  type HostMessage,
  type Notice,
  type Push,
  type Request,
  type Requests,
} from "../bridge/messages.js";
import { CartError } from "../fs/errors.js";
import { limiter } from "../platform/tasks.js";

const unanswered = new Map<number, { resolve(value: never): void; reject(error: Error): void }>();
const lanes = new Map<string, ReturnType<typeof limiter>>();
const children = new Set<MessagePort>();
let port: MessagePort;
let last_id = 0;
let closed: CartError | undefined;

export function connect(to: MessagePort, on_push: (push: Push) => void): void {
  port = to;
  port.onmessage = ({ data }: MessageEvent<HostMessage>) => {
    if (data.op === "ping") return notify({ op: "pong", nonce: data.nonce });
    if (data.op !== "reply") {
      if (data.op === "change") for (const child of children) child.postMessage(data);
      return on_push(data);
    }
    const waiting = unanswered.get(data.id);
    unanswered.delete(data.id);
    if (data.error) waiting?.reject(from_wire(data.error));
    else waiting?.resolve(data.value as never);
  };
}

export function notify(notice: Notice): void {
  const short = Object.entries(notice).map(([key, value]) => [
    key,
    typeof value === "string" ? value.slice(0, LONGEST_TEXT) : value,
  ]);
  port.postMessage(Object.fromEntries(short));
}

/** Any number may be made at once: they wait their turn here, and not in the host. */
export function request<Op extends keyof Requests>(
  op: Op,
  fields: Requests[Op][0],
): Promise<Requests[Op][1]> {
  const in_turn = lanes.get(op) ?? limiter(REQUESTS_IN_FLIGHT);
  lanes.set(op, in_turn);
  return in_turn(
    () =>
      new Promise((resolve, reject) => {
        if (closed) throw closed;
        port.postMessage({ ...fields, op, id: ++last_id });
        unanswered.set(last_id, { resolve, reject });
      }),
  );
}

export function disconnect(): void {
  closed = new CartError("closed", "The game was unmounted.");
  for (const { reject } of unanswered.values()) reject(closed);
  unanswered.clear();
}

/** Stands in for the host to a worker or an inner frame, so that the host has one peer. Gives a way to stop. */
export function relay(child: MessagePort, on_navigate?: (page: string) => void): () => void {
  children.add(child);
  child.onmessage = ({ data }: MessageEvent<Request | Notice>) => {
    if (data.op === "navigate") return on_navigate?.(data.page);
    // Only the outermost page speaks for the game's frame.
    if (data.op === "leaving" || data.op === "started") return;
    if (!("id" in data)) return notify(data);
    request(data.op, data).then(
      (value) =>
        child.postMessage({
          op: "reply",
          id: data.id,
          value: data.op === "open" ? { ...(value as object), is_outermost: undefined } : value,
        }),
      (error: unknown) => child.postMessage({ op: "reply", id: data.id, error: to_wire(error) }),
    );
  };
  return () => void children.delete(child);
}
