import { BookOpen, FilePlus, FolderOpen, LayersPlus, Map as MapIcon, Mountain, type LucideIcon } from "lucide-react";
import logo from "../../resources/icon.svg";
import { runCommand } from "../commands/controls";
import { useSession } from "../state/project";
import { Button } from "../ui/Button";
import { openProject, openSample } from "./project-actions";

interface CardProps {
  readonly icon: LucideIcon;
  readonly title: string;
  readonly detail: string;
  readonly onClick: () => unknown;
}

function Card({ icon: Icon, title, detail, onClick }: CardProps) {
  return (
    <Button className="card" aria-label={title} aria-description={detail} onClick={onClick}>
      <Icon size={18} strokeWidth={1.6} aria-hidden />
      <span>
        <strong>{title}</strong>
        <span className="faint">{detail}</span>
      </span>
    </Button>
  );
}

export function Welcome() {
  const { samples = [], recent = [] } = useSession((session) => session.info) ?? {};
  return (
    <div className="welcome">
      <header>
        <img src={logo} alt="" width={52} height={52} />
        <div>
          <h1>Lodemap</h1>
          <p className="faint">Learn from the known deposits where to look next.</p>
        </div>
      </header>
      <section aria-label="Start">
        <h2>Start</h2>
        <Card
          icon={LayersPlus}
          title="Start from your data"
          detail="Choose shapefiles, tables and grids, or drop them on this window."
          onClick={() => runCommand("layer.add")}
        />
        <Card
          icon={FolderOpen}
          title="Open a project"
          detail="A .lodemap file, or a recipe."
          onClick={() => runCommand("project.open")}
        />
        <Card
          icon={FilePlus}
          title="New empty project"
          detail="A checklist leads from the data to the finished map."
          onClick={() => runCommand("project.new")}
        />
        <Card
          icon={BookOpen}
          title="Follow the tutorial"
          detail="From deposits and faults to a checked map, in a quarter of an hour."
          onClick={() => runCommand("help.tutorial")}
        />
      </section>
      <section aria-label="Sample studies">
        <h2>Sample studies</h2>
        {samples.map(({ id, title, description }) => (
          <Card key={id} icon={Mountain} title={title} detail={description} onClick={() => openSample(id)} />
        ))}
      </section>
      <section className="recent" aria-label="Recent projects">
        <h2>Recent projects</h2>
        {recent.map(({ path, title, openedAt }) => (
          <Button key={path} className="recent-project" title={path} onClick={() => openProject(path)}>
            <MapIcon size={14} aria-hidden />
            <strong className="clip">{title}</strong>
            <span className="faint clip spacer">{path}</span>
            <time className="faint">
              {new Date(openedAt).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" })}
            </time>
          </Button>
        ))}
        {recent.length === 0 && <p className="faint">The projects that you open will be listed here.</p>}
      </section>
    </div>
  );
}
