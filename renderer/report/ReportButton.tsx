import { FileText } from "lucide-react";
import { Button } from "../ui/Button";
import { openReport } from "./open-report";

export default function ReportButton() {
  return (
    <Button icon={FileText} onClick={openReport}>
      Report…
    </Button>
  );
}
