import { stringify } from "devalue";

/** A value as release 0.1 stored it in IndexedDB's records, faults and all. */
export async function first_form_of(value) {
  const parts = [];
  let end = 0;
  const add = (part, length) => {
    parts.push(part);
    return [(end += length) - length, length];
  };
  const text = new TextEncoder().encode(
    stringify(value, {
      ArrayBuffer: (item) => item instanceof ArrayBuffer && add(item, item.byteLength),
      File: (item) => item instanceof File && [add(item, item.size), item.type, item.name, item.lastModified],
      Blob: (item) => item instanceof Blob && [add(item, item.size), item.type],
      Error: (item) => item instanceof Error && [item.name, item.message],
      Text: (item) => typeof item === "string" && /\p{Cs}/u.test(item) && JSON.stringify(item),
      Entries: (item) =>
        typeof item === "object" && !!item && Object.hasOwn(item, "__proto__") && Object.entries(item),
    }),
  );
  return new Uint8Array(await new Blob([new Uint32Array([text.length]), text, ...parts]).arrayBuffer());
}
