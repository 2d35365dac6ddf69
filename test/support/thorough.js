/** CI also runs what takes long and seldom tells anything new. */
export const IS_THOROUGH = !!process.env.CI;

/** What a test is repeated over, such as formats: all of them in CI, and otherwise the last. */
export const variants = (all) => (IS_THOROUGH ? all : all.slice(-1));
