import type { Services } from "../../web/scripts.js";

/** This folder is a bundle of its own, so it is handed the guest's functions instead of importing copies. */
export const guest = {} as Services;
