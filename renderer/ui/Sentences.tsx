/** A number with the sign or unit after it, which a line must not part. */
const QUANTITY = /(\d[\d.,]* (?:%|(?:km|m|ft)²?(?![a-z])))/;

/** A result's sentences. `stale` dims those of earlier settings. */
export function Sentences({ sentences, stale }: { sentences: readonly string[]; stale?: boolean }) {
  return (
    <div className={stale ? "sentences outdated" : "sentences"}>
      {sentences.map((sentence, index) => (
        <p key={index}>
          {sentence.split(QUANTITY).map((piece, k) => (k % 2 === 1 ? <span key={k}>{piece}</span> : piece))}
        </p>
      ))}
    </div>
  );
}
