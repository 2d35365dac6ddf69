const UNITS = ["bytes", "kB", "MB", "GB", "TB"];

/** As in "1.5 MB". */
export function size_text(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(bytes || 1) / 3), UNITS.length - 1);
  return `${(bytes / 1000 ** power).toLocaleString("en", { maximumSignificantDigits: 3 })} ${UNITS[power]}`;
}

/** As in "1 file" and "2,000 files". */
export function count_text(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
