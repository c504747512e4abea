/** The small questions that a template may put to a server. Files come by downloads instead. */
export interface Network {
  /** The body at a URL. `authorization` is the value of that header. */
  read(url: string, authorization?: string): Promise<Buffer>;
  /** Where a URL's redirects end. */
  lastUrl(url: string): Promise<string>;
  addressOf(host: string): Promise<string>;
}
