// Only compiled. Each @ts-expect-error shows that a type is what it should be, and has not decayed to `any`.
import { CodecError, type CodecErrorCode, openArchive, preload, Reader, toTransformStream } from "millrace";
import { CompressReader, gunzip, inflate } from "millrace/gzip";
import { readResponse } from "millrace/http";
import { packTar, type TarEntry, untar } from "millrace/tar";
import { transcode } from "millrace/text";
import { unzstd, ZstdDecoder, ZstdDictionary, ZstdReader } from "millrace/zstd";

export async function use(bytes: Uint8Array, response: Response, zstd: WebAssembly.Module) {
  await preload({ zstd });
  for await (const entry of openArchive(response)) entry satisfies TarEntry;
  await using reader = new ZstdReader(new Blob([]), { dictionary: new ZstdDictionary(bytes), bufferSize: 4 });
  using decoder = new ZstdDecoder();
  new Response(response.body?.pipeThrough(toTransformStream(decoder)));
  new Blob([unzstd(bytes), gunzip(bytes), await reader.bytes(), transcode(bytes, { to: "utf-16le" })]);
  await new CompressReader(packTar(untar(bytes))).pipeTo(new WritableStream());
  (await readResponse(Reader.from(bytes)))?.headers.get("etag") satisfies string | null | undefined;

  // @ts-expect-error a string is not a source
  openArchive("site.tar.zst");
  // @ts-expect-error the result is bytes
  unzstd(bytes) satisfies string;
  // @ts-expect-error there is no such format
  inflate(bytes, { format: "lzma" });
  // @ts-expect-error there is no such mode
  transcode(bytes, { bom: "drop" });
  // @ts-expect-error a size is a number
  untar(bytes)[0]?.size satisfies string | undefined;
  // @ts-expect-error the result may be null
  (await readResponse(reader)).status;
}

export const codeOf = (error: unknown): CodecErrorCode | undefined =>
  error instanceof CodecError ? error.code : undefined;
