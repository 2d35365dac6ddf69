// oxlint-disable-next-line typescript/triple-slash-reference
/// <reference path="./modules.ts" preserve="true" />
export { cart_fs, cart_fs as default } from "./plugin.js";
