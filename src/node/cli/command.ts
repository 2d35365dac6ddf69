/** A flag, or with `value` an option that takes one. */
export interface Option {
  help: string;
  short?: string;
  /** What the value is called in the help. */
  value?: string;
}

type Values<Options> = {
  [Name in keyof Options]?: Options[Name] extends { value: string } ? string : boolean;
};

/** One row of the command table. `run` fails by throwing, or by setting `process.exitCode`. */
export interface Command<Options extends Record<string, Option> = Record<string, Option>> {
  summary: string;
  /** As the help shows them. */
  operands: string;
  /** The least and the most operands. */
  count: [number, number];
  options: Options;
  /** Without the leading `cart-fs`. */
  examples: string[];
  run(operands: string[], options: Values<Options>): Promise<void>;
}

/** Gives `run` the types of its options. */
export function command<const Options extends Record<string, Option>>(row: Command<Options>): Command {
  return row as Command;
}

/** A mistake on the command line. It exits with 2. */
export class UsageError extends Error {}

export const JSON_OPTION = { json: { help: "Print the result as JSON" } };
