import { UserError } from "../errors";
import { requireSize } from "./faults";
import { LIMITS } from "./limits";

export type Decode = (bytes: Uint8Array) => string;

/** What text is taken to be in when nothing says, and it is not UTF-8. */
export const GUESSED_ENCODING = "windows-1252";

const CODE_PAGES: Readonly<Record<string, string>> = {
  866: "ibm866",
  874: "windows-874",
  932: "shift_jis",
  936: "gbk",
  949: "euc-kr",
  950: "big5",
  1200: "utf-16le",
  1201: "utf-16be",
  10000: "macintosh",
  20866: "koi8-r",
  54936: "gb18030",
  65001: "utf-8",
};

/** Bytes 128 to 255 of the DOS code pages, which TextDecoder lacks. */
const DOS_PAGES: Readonly<Record<string, string>> = {
  437:
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
    "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0",
  850:
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐" +
    "└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00ad±‗¾¶§÷¸°¨·¹³²■\u00a0",
  852:
    "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐" +
    "└┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u00ad˝˛ˇ˘§÷¸°¨˙űŘř■\u00a0",
};

/** A decoder for a name such as "UTF-8", "GBK", "1251", "CP936" or "ANSI 1251"; null if there is none. */
export function decoderFor(encoding: string): Decode | null {
  const name = encoding.trim().toLowerCase();
  const page = /^(?:cp|ansi|oem|ibm|dos|win|windows)?[ _-]?(\d+)$/.exec(name)?.[1] ?? "";
  if (Object.hasOwn(DOS_PAGES, page))
    return (bytes) =>
      Array.from(bytes, (byte) => (byte < 128 ? String.fromCharCode(byte) : DOS_PAGES[page][byte - 128])).join("");
  const part = /^(?:iso)?[ _-]?(?:8859[ _-]?|2859)(\d+)$/.exec(name)?.[1];
  const label = part ? `iso-8859-${part}` : page ? (CODE_PAGES[page] ?? `windows-${page}`) : name.replace(/[ _]/, "-");
  for (const candidate of [label, name, name.replace("-", "")]) {
    try {
      const decoder = new TextDecoder(candidate);
      return (bytes) => decoder.decode(bytes);
    } catch {
      // Not a label that it knows.
    }
  }
  return null;
}

/** The decoder for an encoding that the user named. */
export function requireDecoder(encoding: string): Decode {
  const decode = decoderFor(encoding);
  if (decode) return decode;
  const message = `The encoding "${encoding}" is not known. Use a name such as "utf-8", "windows-1250" or "gbk".`;
  throw new UserError("unknown-encoding", message, { parameter: "encoding" });
}

export function validUtf8(bytes: Uint8Array): string | null {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return null;
  }
}

/** UTF-16 shows by its byte order mark or, without one, by the zero in every other byte of Latin text. */
function utf16Order(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const head = bytes.subarray(0, 512);
  const zeros = [0, 0];
  head.forEach((byte, i) => (zeros[i % 2] += byte === 0 ? 1 : 0));
  if (Math.max(...zeros) < head.length / 4 || Math.min(...zeros) > head.length / 32) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/** Western text seldom has three accented letters or signs in a row, but other scripts read as Windows-1252 do. */
export function guessedEncodingDoubt(text: string): string | undefined {
  const run = /[^\0-\x7f\xa0]{3,20}/.exec(text)?.[0];
  return (
    run && `its text was read as Windows-1252, which gives "${run}". If that is garbled, set the option "encoding".`
  );
}

/** UTF-8 with a few broken bytes, such as a file that two programs have written to. */
function nearlyUtf8(bytes: Uint8Array): string | null {
  const text = new TextDecoder().decode(bytes);
  let balance = 0;
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) > 127) balance += text[i] === "\ufffd" ? -2 : 1;
  return balance >= 0 || (bytes[0] === 0xef && bytes[1] === 0xbb) ? text : null;
}

export interface DecodedText {
  readonly text: string;
  readonly encoding: string;
  readonly doubt?: string;
}

/** Text in the given encoding, else UTF-16 if it is marked so, else UTF-8 if it is valid, else Windows-1252. */
export function decodeText(bytes: Uint8Array, given?: string): DecodedText {
  requireSize("its text", bytes.length, LIMITS.textBytes);
  const result = (text: string, encoding: string, doubt?: string) => ({
    text: text.replace(/^(\ufeff|ï»¿)+/, ""),
    encoding,
    doubt,
  });
  const marked = given ?? utf16Order(bytes);
  if (marked) return result(requireDecoder(marked)(bytes), marked);
  const utf8 = validUtf8(bytes);
  if (utf8 !== null) return result(utf8, "utf-8");
  const mended = nearlyUtf8(bytes);
  if (mended !== null)
    return result(mended, "utf-8", "its text is UTF-8 but for some bytes, which are shown as \ufffd.");
  const western = requireDecoder(GUESSED_ENCODING)(bytes);
  return result(western, GUESSED_ENCODING, guessedEncodingDoubt(western));
}
