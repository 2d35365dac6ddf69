/** The pages of web-platform-tests that fail through `mount`, and why. Take a page out when it passes; add none. */
export const WPT_FAILURES = {
  "/css/cssom/CSSStyleSheet-constructable.html":
    "It counts Resource Timing entries, and loads from a cartridge make none.",
  "/domparsing/DOMParser-parseFromString-url-moretests.html":
    "A parsed document gets the address of the frame whose method was called, not of the one that made the parser.",
  "/html/semantics/document-metadata/the-base-element/base_target_does_not_affect_iframe_src_navigation.html":
    "A `data:` frame of the game's own is not rewritten, so its `top` is the host.",
  "/html/semantics/embedded-content/the-img-element/image-base-url.html":
    "An image's URL is resolved when it is set, not a microtask later.",
  "/html/webappapis/dynamic-markup-insertion/opening-the-input-stream/type-argument-plaintext.window.html":
    "A frame that shows a text file does so from a blob URL, which is of another origin.",
  "/html/webappapis/dynamic-markup-insertion/opening-the-input-stream/url.window.html":
    "`document.open()` gives its caller's address only to a blank frame, and takes the parent for the caller.",
};
