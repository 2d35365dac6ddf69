// Stands in for the host to a worker, or to a frame with a guest of its own, so that the host has one peer.
import { to_wire, type Notice, type Opening, type Push, type Request } from "../bridge/messages.js";
import { notify, request, type NeedNotice } from "./bridge.js";
import type { Luggage } from "./session/luggage.js";
import { note_need } from "./session/needs.js";

interface Child {
  /** What an inner frame's page starts from. */
  luggage?: Luggage;
  on_navigate?(luggage: Luggage): void;
}

const children = new Set<MessagePort>();

export function push_to_children(push: Push): void {
  for (const child of children) child.postMessage(push);
}

/** Gives a way to stop. */
export function relay(port: MessagePort, { luggage, on_navigate }: Child = {}): () => void {
  children.add(port);
  port.onmessage = ({ data }: MessageEvent<Request | Notice | NeedNotice>) => {
    if (data.op === "need") return note_need(data.need, data.can_do_without);
    if (data.op === "navigate") return on_navigate?.(data.luggage as Luggage);
    // Only the outermost page speaks for the game's frame.
    if (data.op === "leaving" || data.op === "started" || data.op === "stopped") return;
    if (!("id" in data)) return notify(data);
    const reply = (fields: object): void => port.postMessage({ op: "reply", id: data.id, ...fields });
    request(data.op, data).then(
      (value) => reply({ value: data.op === "open" && luggage ? { ...(value as Opening), luggage } : value }),
      (error: unknown) => reply({ error: to_wire(error) }),
    );
  };
  return () => void children.delete(port);
}
