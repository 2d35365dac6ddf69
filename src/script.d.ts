// See build/script_plugin.ts.
declare module "*?script" {
  const code: string;
  export default code;
}
