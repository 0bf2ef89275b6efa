/** What a result says. It fades while a newer one is on its way. */
export function Sentences({ sentences, stale }: { sentences: readonly string[]; stale?: boolean }) {
  return (
    <div className={stale ? "stack tight simulation-sentences stale" : "stack tight simulation-sentences"}>
      {sentences.map((sentence, index) => (
        <p key={index}>{sentence}</p>
      ))}
    </div>
  );
}
