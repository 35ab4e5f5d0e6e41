import { batch } from "@preact/signals";
import type { Language } from "korrelat";
import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { takeFiles } from "./answerFiles.ts";
import { EXAMPLES, exampleText } from "./examples.ts";
import { exportFile, EXPORTS, saveText } from "./files.ts";
import { LESSONS, lessonText, startLesson } from "./lessons.tsx";
import { MODELS } from "./models.ts";
import { current, holdsModel, isExercise, open } from "./state/document.ts";
import { lesson } from "./state/focus.ts";
import { linkTo } from "./state/link.ts";
import { notice } from "./state/notice.ts";
import { ANGLE_UNITS, angleUnit, language, presenting, theme, THEMES } from "./state/preferences.ts";
import { autosaves, forget, resume, type Autosave } from "./state/session.ts";
import { isLocated } from "./state/solution.ts";
import { t, term } from "./strings/index.ts";
import { startFromModel, startFromTemplate, TEMPLATES } from "./templates.ts";
import { Check, Choice, IconButton, Menu } from "./ui/controls.tsx";

/** Chat programs and mail cut links at about this length. */
const LONG_LINK = 8000;
const OF_NETWORKS = ["gama", "north-east", "east-north", "dxf"];
const LANGUAGES = [
  ["en", "English"],
  ["ru", "Русский"],
] as const;

async function share(): Promise<void> {
  // With the seed, a student could make the answer key.
  const { text, settings } = current.value;
  const link = await linkTo({
    text,
    settings: { ...settings, exercisePlan: undefined, exerciseStudent: undefined },
  });
  const copied = await Promise.resolve()
    .then(() => navigator.clipboard.writeText(link))
    .then(
      () => true,
      () => false,
    );
  notice.value = {
    text: `${t(copied ? "linkCopied" : "copyLink")} ${link.length > LONG_LINK ? t("longLink") : ""}`,
    field: link,
  };
}

/** An example that has not been changed follows the language. */
function switchLanguage(to: Language): void {
  const example = EXAMPLES.find((name) => exampleText(name) === current.value.text);
  batch(() => {
    language.value = to;
    if (example) current.value = { ...current.value, text: exampleText(example) };
  });
}

function OpenMenu(): VNode {
  const picker = useRef<HTMLInputElement>(null);
  const [saved, setSaved] = useState<Autosave[]>([]);
  const titleOf = ({ text }: Autosave): string =>
    /^\s*(?:title|название)\s+(.+)/im
      .exec(text.slice(0, 2000))?.[1]
      ?.replace(/^(.{26}).{2,}(.{14})$/u, "$1…$2") ?? t("untitled");
  return (
    <Menu label={t("open")} onToggle={() => setSaved(autosaves())}>
      <button class="item" onClick={() => picker.current?.click()}>
        {t("openFile")}
      </button>
      <input
        id="file"
        ref={picker}
        type="file"
        hidden
        onChange={({ currentTarget }) => {
          void takeFiles([...(currentTarget.files ?? [])]);
          currentTarget.value = "";
        }}
      />
      {saved.length > 0 && <h2>{t("recentWork")}</h2>}
      {saved.map((work) => (
        <div key={work.key} class="row recent">
          <button class="item" onClick={() => resume(work)}>
            {titleOf(work)}{" "}
            <span class="hint">
              {new Date(work.savedAt).toLocaleString(language.value, {
                dateStyle: "short",
                timeStyle: "short",
              })}
            </span>
          </button>
          <IconButton
            icon="×"
            label={t("forget")}
            onClick={() => {
              if (confirm(t("confirmForget", { title: titleOf(work) }))) forget(work);
              setSaved(autosaves());
            }}
          />
        </div>
      ))}
    </Menu>
  );
}

export function Header(): VNode {
  const formats = (Object.keys(EXPORTS) as (keyof typeof EXPORTS)[]).filter((format) =>
    format === "geojson" ? isLocated.value : !holdsModel.value || !OF_NETWORKS.includes(format),
  );
  return (
    <header class="row">
      <h1>Korrelat</h1>
      <Menu label={t("new")}>
        {TEMPLATES.map((name) => (
          <button key={name} class="item" onClick={() => startFromTemplate(name)}>
            {t(`template.${name}`)}
          </button>
        ))}
        <h2>{t("formulaModels")}</h2>
        {MODELS.map((name) => (
          <button key={name} class="item" onClick={() => startFromModel(name)}>
            {term(`template.${name}`)}
          </button>
        ))}
      </Menu>
      <Menu label={t("examples")}>
        {EXAMPLES.map((name) => (
          <button
            key={name}
            class="item"
            onClick={() => {
              lesson.value = undefined;
              open({ text: exampleText(name), settings: { n: 2 } }, false);
            }}
          >
            {t(`example.${name}`)}
          </button>
        ))}
      </Menu>
      <Menu label={t("lessons")}>
        {LESSONS.map(({ id }, index) => (
          <button key={id} class="item" onClick={() => startLesson(index)}>
            {index + 1}. {lessonText(id).title}
          </button>
        ))}
      </Menu>
      <OpenMenu />
      <Menu label={t("save")}>
        <button class="item" onClick={saveText}>
          {t("saveNetwork")}
        </button>
        <button class="item" onClick={() => void share()}>
          {t("link")}
        </button>
        <h2>{t("export")}</h2>
        {formats.map((format) => (
          <button
            key={format}
            class="item"
            disabled={isExercise.value && format !== "gama"}
            onClick={() => void exportFile(format)}
          >
            {t(`export.${format}`)}
          </button>
        ))}
      </Menu>
      <span class="spacer" />
      <Menu label={t("view")}>
        <Check
          label={t("presentation")}
          checked={presenting.value}
          onChange={(on) => (presenting.value = on)}
        />
        <Choice
          label={t("theme")}
          value={theme.value}
          choices={THEMES}
          name={(name) => t(`theme.${name}`)}
          onChange={(name) => (theme.value = name)}
        />
        <Choice
          label={t("angleUnit")}
          value={angleUnit.value}
          choices={ANGLE_UNITS}
          name={(name) => t(`unit.${name}`)}
          onChange={(name) => (angleUnit.value = name)}
        />
      </Menu>
      <div class="segments languages" role="group" aria-label={t("language")}>
        {LANGUAGES.map(([code, name]) => (
          <button
            key={code}
            lang={code}
            aria-label={`${code.toUpperCase()}, ${name}`}
            aria-pressed={language.value === code}
            onClick={() => switchLanguage(code)}
          >
            {code.toUpperCase()}
          </button>
        ))}
      </div>
    </header>
  );
}
