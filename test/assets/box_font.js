const words = (...values) => Buffer.from(Uint16Array.from(values.flat()).buffer).swap16();
const zeros = (count) => Array(count).fill(0);

/** The least TrueType font that browsers take: "A" is a box, and advances by two ems. */
export function box_font() {
  const tables = {
    "OS/2": words(1, 1000, 400, 5, zeros(28), 65, 65, 1000, 0, 0, 1000, 0, zeros(4)),
    cmap: words(0, 1, 3, 1, 0, 12, 4, 32, 0, 4, 4, 1, 0, 65, 0xffff, 0, 65, 0xffff, -64, 1, 0, 0),
    glyf: words(1, 0, 0, 1000, 1000, 3, 0, 0x101, 0x101, 0, 0, 1000, 0, 0, 1000, 0, -1000, 0),
    head: words(1, 0, 1, 0, 0, 0, 0x5f0f, 0x3cf5, 1, 1000, zeros(10), 1000, 1000, 0, 8, 2, 0, 0),
    hhea: words(1, 0, 1000, 0, 0, 2000, 0, 0, 1000, 1, zeros(7), 2),
    hmtx: words(1000, 0, 2000, 0),
    loca: words(0, 0, 18),
    maxp: words(1, 0, 2, 4, 1, 0, 0, 1, zeros(8)),
    name: words(0, 1, 18, 3, 1, 0x409, 1, 2, 0, 66),
    post: words(3, zeros(15)),
  };
  const directory = [words(1, 0, 10, 128, 3, 32)];
  const bodies = [];
  let offset = 12 + 10 * 16;
  for (const [tag, table] of Object.entries(tables)) {
    directory.push(Buffer.from(tag), words(0, 0, 0, offset, 0, table.length));
    bodies.push(table, Buffer.alloc(table.length % 4));
    offset += table.length + (table.length % 4);
  }
  return Buffer.concat([...directory, ...bodies]);
}
