export { file_map, type FileMap, type MappedFile } from "./cartridge/file_map.js";
export { open_cartridge, type Cartridge, type OpenOptions } from "./cartridge/open_cartridge.js";
export type { CartridgeInput } from "./cartridge/open_source.js";
export type {
  CartFS,
  ChangeEvent,
  DirEntry,
  FileContent,
  FileStat,
  Progress,
  TaskOptions,
} from "./fs/cart_fs.js";
export { CartError, type CartErrorCode } from "./fs/errors.js";
export type { Limits } from "./formats/limits.js";
export type { Bridge, Capability, Manifest, Signature } from "./manifest/manifest.js";
export type { Source } from "./sources/source.js";
export type { Resolution } from "./bridge/playback.js";
export type { Consent, ConsentRequest } from "./host/consent.js";
export type { GameEvents } from "./host/game_events.js";
export type { HostApi } from "./host/host_api.js";
export { mount, type Game } from "./host/mount.js";
export type { MountOptions } from "./host/mount_options.js";
export type { InstalledCartridge, InstallResult } from "./library/installed.js";
export {
  open_library,
  type InstallOptions,
  type Library,
  type LoadedCartridge,
  type LoadOptions,
  type StorageUsage,
} from "./library/open_library.js";
