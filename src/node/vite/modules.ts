// A file with no import or export, so that these declarations hold everywhere.

declare module "*?cartridge" {
  /** The cartridge's URL: live in development, and a hashed file in a build. */
  const url: string;
  export default url;
}

declare module "*?cartridge&inline" {
  /** The cartridge's URL: live in development, and a `data:` URL in a build. */
  const url: string;
  export default url;
}
