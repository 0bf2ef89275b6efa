import { Cog } from "lucide-react";
import type { OperationInfo } from "../../core/api/operation-info";
import { attempt } from "../state/messages";
import { useSession } from "../state/project";
import { useWorkbench } from "../state/workbench";
import { SearchInput } from "../ui/inputs";
import { moveFocus } from "../ui/list-keys";
import { Empty } from "../ui/Notice";
import { search } from "../ui/search";
import { openOperation } from "./actions";

export const searchTextsOf = ({ title, id, keywords, group, help }: OperationInfo) => [
  title,
  id,
  `${keywords.join(" ")} ${group}`,
  help,
];

function Entry({ operation }: { operation: OperationInfo }) {
  return (
    <button
      type="button"
      className="tool"
      title={operation.help}
      onClick={() => attempt(() => openOperation(operation.id))}
    >
      <Cog size={13} aria-hidden />
      <span className="clip">{operation.title}</span>
      <code aria-hidden>{operation.id}</code>
    </button>
  );
}

export function ToolboxPanel() {
  const operations = useSession((session) => session.operations);
  const query = useWorkbench((state) => state.toolboxSearch);
  const found = search(operations, query, searchTextsOf);
  const entries = (listed: readonly OperationInfo[]) => listed.map((one) => <Entry key={one.id} operation={one} />);
  return (
    <div
      className="panel"
      onKeyDown={(event) => event.key.startsWith("Arrow") && moveFocus(event, "input, summary, .tool")}
    >
      <div className="panel-bar">
        <SearchInput
          data-autofocus
          label="Search operations"
          value={query}
          onChange={(toolboxSearch) => useWorkbench.setState({ toolboxSearch })}
          onKeyDown={(event) => {
            if (event.key !== "Enter" || !query.trim() || found.length === 0) return;
            event.preventDefault();
            openOperation(found[0].id);
          }}
        />
      </div>
      <div className="panel-body toolbox">
        {query.trim()
          ? entries(found)
          : [...Map.groupBy(operations, ({ group }) => group)].map(([group, members]) => (
              <details key={group} open>
                <summary>{group}</summary>
                {entries(members)}
              </details>
            ))}
        {found.length === 0 && <Empty title="No operation matches">Try another word, such as “distance”.</Empty>}
      </div>
    </div>
  );
}
