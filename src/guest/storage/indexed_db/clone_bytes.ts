// A value that IndexedDB can hold, as bytes: a u32 length, devalue's text, then the buffers and Blobs in it.
// Saves are stored in this form, so it has to stay readable.
import { parse, stringify } from "devalue";

type Span = [start: number, length: number];

export async function to_bytes(value: unknown): Promise<Uint8Array<ArrayBuffer>> {
  const parts: (ArrayBuffer | Blob)[] = [];
  let end = 0;
  const add = (part: ArrayBuffer | Blob, length: number): Span => {
    parts.push(part);
    return [(end += length) - length, length];
  };
  const text = new TextEncoder().encode(
    stringify(value, {
      ArrayBuffer: (item) => item instanceof ArrayBuffer && add(item, item.byteLength),
      File: (item) => item instanceof File && [add(item, item.size), item.type, item.name, item.lastModified],
      Blob: (item) => item instanceof Blob && [add(item, item.size), item.type],
      ImageData: (item) => item instanceof ImageData && [item.data, item.width],
      Error: (item) => item instanceof Error && [item.name, item.message],
      // UTF-8 would spoil half a surrogate pair, which compressed saves are full of.
      Text: (item) => typeof item === "string" && /\p{Cs}/u.test(item) && JSON.stringify(item),
      Entries: (item) =>
        typeof item === "object" && !!item && Object.hasOwn(item, "__proto__") && Object.entries(item),
    }),
  );
  const bytes = new Uint8Array(4 + text.length + end);
  new DataView(bytes.buffer).setUint32(0, text.length, true);
  bytes.set(text, 4);
  let at = 4 + text.length;
  for (const part of parts) {
    const buffer = part instanceof Blob ? await part.arrayBuffer() : part;
    bytes.set(new Uint8Array(buffer), at);
    at += buffer.byteLength;
  }
  return bytes;
}

export function from_bytes(bytes: Uint8Array<ArrayBuffer>): unknown {
  const text_end = 4 + new DataView(bytes.buffer).getUint32(0, true);
  const part = ([start, length]: Span): ArrayBuffer =>
    bytes.buffer.slice(text_end + start, text_end + start + length);
  return parse(new TextDecoder().decode(bytes.subarray(4, text_end)), {
    ArrayBuffer: part,
    File: ([span, type, name, lastModified]: [Span, string, string, number]) =>
      new File([part(span)], name, { type, lastModified }),
    Blob: ([span, type]: [Span, string]) => new Blob([part(span)], { type }),
    ImageData: ([data, width]: [ImageDataArray, number]) => new ImageData(data, width),
    Error: ([name, message]: string[]) => Object.assign(new Error(message), { name }),
    Text: (json: string) => JSON.parse(json) as string,
    Entries: (entries: [string, unknown][]) => Object.fromEntries(entries),
  });
}
