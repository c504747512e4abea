/** Where a checkout pulls from and pushes to. */
export interface Remote {
  readonly name: string;
  readonly url: string;
  /** The remote's branch that the local one follows, if it follows one yet. */
  readonly branch: string | undefined;
}
