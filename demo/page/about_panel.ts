import type { Cartridge, InstalledCartridge, Manifest } from "cart-fs";
import { box, element, note } from "./dom.js";
import { count_text, size_text } from "./format.js";

type Duration = Manifest["metadata"]["accessibility"]["average_session"];

function words(...names: string[]): string {
  return names.map((name) => name.replaceAll("-", " ")).join(", ");
}

function duration_text(duration: Duration): string | null {
  return duration && count_text(duration.value, duration.unit.slice(0, -1));
}

function facts_of({ size, format }: InstalledCartridge, cartridge: Cartridge): Record<string, string | null> {
  const { id, version, release, metadata, security, platform } = cartridge.manifest;
  const { presentation, classification, accessibility, legal } = metadata;
  const basics = {
    Format: format === "zip" ? "ZIP" : format.replace("kart-v", ".kart, version "),
    Size: `${size_text(size)}, ${count_text(cartridge.list().length, "file")}`,
    "Entry page": platform.html,
    Id: id,
  };
  // The rest of a plain ZIP's manifest is only defaults.
  if (format === "zip" && !cartridge.exists("/kate.json")) return basics;
  return {
    Author: presentation.author,
    Version: `${version.major}.${version.minor}`,
    Stage: presentation.release_type === "regular" ? null : words(presentation.release_type),
    Released: [release.year, release.month, release.day]
      .map((part) => String(part).padStart(2, "0"))
      .join("-"),
    Genre: words(...classification.genre),
    Tags: words(...classification.tags),
    Rating: words(classification.rating),
    Warnings: classification.warnings,
    Input: words(...accessibility.input_methods),
    Languages: accessibility.languages.map(({ iso_code }) => iso_code).join(", "),
    Accessibility: words(...accessibility.provisions),
    "Time to finish": duration_text(accessibility.average_completion),
    "A session": duration_text(accessibility.average_session),
    Derivatives: words(legal.derivative_policy),
    Licence: legal.licence_path,
    "Privacy policy": legal.privacy_policy_path,
    "Asks for": security.capabilities.map(({ type, reason }) => `${words(type)}: ${reason}`).join("\n"),
    Bridges: platform.bridges.map(({ type }) => type).join(", "),
    ...basics,
  };
}

/** What a cartridge says of itself. */
export function about_panel(installed: InstalledCartridge, cartridge: Cartridge): HTMLElement {
  const { description } = cartridge.manifest.metadata.presentation;
  const facts = Object.entries(facts_of(installed, cartridge)).map(
    ([name, value]) => !!value && box("", element("dt", {}, name), element("dd", {}, value)),
  );
  return box(
    "about",
    description ? element("p", {}, description) : note("It has no description."),
    element("dl", {}, ...facts),
  );
}
