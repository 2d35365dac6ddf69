import type { Command } from "./command.js";
import { COMMANDS } from "./commands.js";
import { indent, table } from "./terminal.js";

const examples_of = (examples: string[]): string[] => [
  "",
  "Examples:",
  ...examples.map((example) => `  cart-fs ${example}`),
];

export function general_help(): string[] {
  return [
    "Usage: cart-fs <command> [options]",
    "",
    "Commands:",
    ...indent(table(Object.entries(COMMANDS).map(([name, { summary }]) => [name, summary]))),
    "",
    "Options:",
    "  -h, --help     Show this, or after a command, its options",
    "  -v, --version  Show the version",
    ...examples_of(Object.values(COMMANDS).map(({ examples }) => examples[0])),
    "",
    "Exit codes: 0 done, 1 failed, 2 wrong usage, 130 stopped by Ctrl-C.",
  ];
}

export function command_help(name: string, { summary, operands, options, examples }: Command): string[] {
  const rows = Object.entries(options).map(([long, { short, value, help }]): [string, string] => [
    `${short ? `-${short},` : "   "} --${long}${value ? ` <${value}>` : ""}`,
    help,
  ]);
  return [
    `Usage: cart-fs ${name} ${operands} [options]`,
    "",
    `${summary}.`,
    "",
    "Options:",
    ...indent(table([...rows, ["-h, --help", "Show this"]])),
    ...examples_of(examples),
  ];
}
