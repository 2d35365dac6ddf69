import { HELLO } from "../bridge/frame_page.js";
import type { WrapperNews, WrapperOrder } from "../bridge/wrapper_messages.js";

// A frame whose script is blocked still loads, so silence after loading is all that there is to see.
const ANSWER_TIMEOUT = 4000;

export interface WrapperFrame {
  element: HTMLIFrameElement;
  /** Does nothing before the wrapper is `ready`. */
  order(order: WrapperOrder): void;
  remove(): void;
}

/** A wrapper frame, yet to be put in the page. Its attributes never change. One that stays silent has `refused`. */
export function create_wrapper(
  document: Document,
  attributes: Record<string, string>,
  hear: (news: WrapperNews, port?: MessagePort) => void,
): WrapperFrame {
  let port: MessagePort | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const element = document.createElement("iframe");
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.style.cssText = "display:block;width:100%;height:100%;border:0";

  function disconnect(): void {
    clearTimeout(timer);
    port?.close();
    if (port) port.onmessage = null;
  }

  // It loads again whenever the host moves it in the page. No game can navigate it.
  element.onload = () => {
    disconnect();
    const { port1, port2 } = new MessageChannel();
    port = port1;
    port.onmessage = ({ data, ports }: MessageEvent<WrapperNews>) => {
      clearTimeout(timer);
      hear(data, ports[0]);
    };
    timer = setTimeout(() => hear({ op: "refused" }), ANSWER_TIMEOUT);
    element.contentWindow?.postMessage(HELLO, "*", [port2]);
  };

  return {
    element,
    order: (order) => port?.postMessage(order),
    remove() {
      disconnect();
      element.onload = null;
      element.remove();
    },
  };
}
