/** Where a text will be shown. */
export interface Screen {
  /** Whether a program or a file gets the text, and not a terminal. */
  readonly isPiped: boolean;
  readonly hasColour: boolean;
  /** Whether a diff should highlight the words that changed. */
  readonly marksWords: boolean;
  readonly width: number;
}

/** What a command has to say, in each form that may be asked for. */
export interface Output {
  /** What `--json` prints. */
  readonly json?: () => unknown;
  /** What is printed otherwise. A string gets a final newline; bytes go out as they are. */
  readonly text: (screen: Screen) => string | Buffer | Promise<string | Buffer>;
  /** Whether the text has diffs, which a pager such as delta formats however short they are. */
  readonly hasDiffs?: boolean;
  /** 1 if something was found, or left undone. */
  readonly exit?: 0 | 1;
}
