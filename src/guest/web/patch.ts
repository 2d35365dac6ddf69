// The few ways in which browser objects are patched. None of it is a security boundary.

type Native = (...args: unknown[]) => unknown;

/** Replaces a method, where it exists. `native` is the original, bound to `this`. */
export function patch_method<This, Args extends unknown[]>(
  owner: object | undefined,
  name: string,
  replacement: (this: This, native: Native, ...args: Args) => unknown,
): void {
  const original = (owner as Record<string, Native | undefined> | undefined)?.[name];
  if (!owner || !original) return;
  define(owner, name, function (this: This, ...args: Args) {
    return replacement.call(this, (...passed) => original.apply(this, passed), ...args);
  });
}

/** Wraps an accessor, where it exists. `get` maps the native value; `set` is given the native setter. */
export function patch_accessor<This, Value = string>(
  owner: object | undefined,
  name: string,
  hooks: {
    get?(target: This, value: Value): unknown;
    set?(target: This, value: Value, native: (value: Value) => void): void;
  },
): void {
  let found: PropertyDescriptor | undefined;
  for (let at = owner; at && !found; at = Object.getPrototypeOf(at) as object)
    found = Object.getOwnPropertyDescriptor(at, name);
  if (!found?.get) return;
  const { get, set } = found;
  const [read, write] = [hooks.get, hooks.set];
  Object.defineProperty(owner, name, {
    ...found,
    get: read
      ? function (this: This) {
          return read(this, get.call(this) as Value);
        }
      : get,
    set:
      write && set
        ? function (this: This, value: Value) {
            write(this, value, (passed) => set.call(this, passed));
          }
        : set,
  });
}

/** Replaces a global constructor. Statics, `instanceof` and subclasses keep working. */
export function patch_constructor<Args extends unknown[], Instance extends object>(
  name: string,
  replacement: (construct: (...args: unknown[]) => Instance, ...args: Args) => Instance,
): void {
  const original = (globalThis as Record<string, unknown>)[name] as
    (new (...args: unknown[]) => Instance) | undefined;
  if (!original) return;
  const construct: ProxyHandler<typeof original>["construct"] = (target, args, new_target) =>
    replacement((...passed) => Reflect.construct(target, passed, new_target) as Instance, ...(args as Args));
  define(globalThis, name, new Proxy(original, { construct }));
}

/** Sets a property even where the browser's own is read-only. */
export function define(owner: object, name: string, value: unknown): void {
  Object.defineProperty(owner, name, { value, configurable: true, writable: true, enumerable: true });
}
