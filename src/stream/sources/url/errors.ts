export type DownloadErrorCode = "HTTP_STATUS" | "NETWORK" | "BAD_RESPONSE" | "FILE_CHANGED";

/** A message quotes the server, and may be printed to a terminal. */
const CONTROLS = /[\p{Cc}\p{Bidi_Control}]/gu;

/** A fault of the server or of the way there. `openUrl`'s documentation lists the codes. */
export class DownloadError extends Error {
  override readonly name = "DownloadError";
  readonly code: DownloadErrorCode;
  /** For `HTTP_STATUS`. */
  declare readonly status?: number;

  /** `url` is as it may be shown. */
  constructor(code: DownloadErrorCode, url: string, fault: string, details: { status?: number; cause?: unknown } = {}) {
    const { status, cause } = details;
    super(`${url}: ${fault.replace(CONTROLS, "\ufffd")}`, cause === undefined ? undefined : { cause });
    this.code = code;
    if (status !== undefined) this.status = status;
  }
}

export function badStatus(url: string, { status, statusText }: Response, note = ""): DownloadError {
  const fault = `the server answered ${`${status} ${statusText ?? ""}`.trim()}${note}`;
  return new DownloadError("HTTP_STATUS", url, fault, { status });
}

export function fileChanged(url: string, sign: string): DownloadError {
  return new DownloadError("FILE_CHANGED", url, `the file changed while it was being read (${sign}); open it again`);
}

/** Node says only "fetch failed", and has the reason in a cause. Other implementations quote the URL, query and all. */
export function networkFailure(url: string, fault: string, cause: unknown): DownloadError {
  const inner = (cause as Error | undefined)?.cause ?? cause;
  const { message, code } = Object(inner) as { message?: string; code?: string };
  const reason = String(message || code || inner).trim();
  const shown = reason.replace(/(\/\/)[^\s/]*@|\?\S+/g, "$1");
  return new DownloadError("NETWORK", url, `${fault} (${shown})`, shown === reason ? { cause } : {});
}

const TRANSIENT_STATUSES = [408, 429, 500, 502, 503, 504];

/** Whether the same request may work a moment later. */
export function isTransient(error: unknown): error is DownloadError {
  return error instanceof DownloadError && (error.code === "NETWORK" || TRANSIENT_STATUSES.includes(error.status ?? 0));
}
