import type { KeyboardEvent } from "react";
import "./tabs.css";

interface TabsProps<Tab extends string> {
  readonly label: string;
  readonly tabs: readonly Tab[];
  readonly value: Tab;
  readonly onChange: (tab: Tab) => void;
}

/** A row of tabs. The arrow keys move along it. */
export function Tabs<Tab extends string>({ label, tabs, value, onChange }: TabsProps<Tab>) {
  const move = ({ key, currentTarget }: KeyboardEvent) => {
    const step = key === "ArrowRight" ? 1 : key === "ArrowLeft" ? -1 : 0;
    if (step === 0) return;
    const next = (tabs.indexOf(value) + step + tabs.length) % tabs.length;
    onChange(tabs[next]);
    (currentTarget.children[next] as HTMLElement).focus();
  };
  return (
    <div className="tab-row" role="tablist" aria-label={label} onKeyDown={move}>
      {tabs.map((tab) => (
        <button
          key={tab}
          type="button"
          role="tab"
          aria-selected={tab === value}
          tabIndex={tab === value ? 0 : -1}
          onClick={() => onChange(tab)}
        >
          {tab}
        </button>
      ))}
    </div>
  );
}
