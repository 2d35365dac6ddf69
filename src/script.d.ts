// See build/script_plugin.ts.
declare module "*?script" {
  const code: string;
  export default code;
}

declare module "*?modules" {
  const code_by_name: Record<string, string>;
  export default code_by_name;
}
