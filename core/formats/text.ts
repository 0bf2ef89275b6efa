import { UserError } from "../errors";
import { requireSize } from "./faults";
import { LIMITS } from "./limits";

export type Decode = (bytes: Uint8Array) => string;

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

/** Text in the given encoding, else UTF-16 if it is marked so, else UTF-8 if it is valid, else Windows-1252. */
export function decodeText(bytes: Uint8Array, given?: string): { text: string; encoding: string } {
  requireSize("its text", bytes.length, LIMITS.textBytes);
  const marked = given ?? utf16Order(bytes);
  const utf8 = marked ? null : validUtf8(bytes);
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const encoding = marked ?? (utf8 !== null || hasMark ? "utf-8" : "windows-1252");
  const text = utf8 ?? requireDecoder(encoding)(bytes);
  return { text: text.replace(/^(\ufeff|ï»¿)+/, ""), encoding };
}
