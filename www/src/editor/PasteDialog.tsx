// Shows how a pasted sheet was read, lets the user correct it, and asks what the sheet does not say.

import { paste, type Message, type Paste, type PasteChoices } from "korrelat";
import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { faultsOrCrash } from "../state/document.ts";
import { language } from "../state/preferences.ts";
import { sentence, t } from "../strings/index.ts";
import { Check } from "../ui/controls.tsx";
import { clipboardSheet, pending, take, type Source } from "./pasting.ts";
import { ModelOffers } from "./review/ModelOffers.tsx";
import { Questions } from "./review/Questions.tsx";
import { Review } from "./review/Review.tsx";

const MOST_MESSAGES = 20;

function Messages({ tone, messages }: { tone: "fault" | "warning"; messages: Message[] }): VNode | null {
  if (messages.length === 0) return null;
  return (
    <ul class={`messages ${tone}`}>
      {messages.slice(0, MOST_MESSAGES).map((message, index) => (
        <li key={index}>{sentence(message)}</li>
      ))}
    </ul>
  );
}

/** What an instrument's file has become. */
function Transcript({ text }: { text: string }): VNode {
  return (
    <pre class="transcript" role="region" aria-label={t("networkText")} tabIndex={0}>
      {text}
    </pre>
  );
}

/** Plain text can be retyped here. Markup and files are shown only as the tables that they hold. */
function PastedText(props: {
  pasted: Source["pasted"];
  isRead: boolean;
  replace: (pasted: string) => void;
}): VNode | null {
  const { pasted, isRead, replace } = props;
  const [isTyping, setTyping] = useState(false);
  const isPlain = typeof pasted === "string" && !pasted.startsWith("<html>");
  if (!isPlain && isRead) return null;
  return (
    <details open={!isRead || isTyping || undefined}>
      <summary>{t("pastedText")}</summary>
      <textarea
        aria-label={t("pastedText")}
        rows={5}
        placeholder={t("pasteHere")}
        spellcheck={false}
        autofocus={!isRead}
        value={isPlain ? pasted : ""}
        onInput={(event) => {
          setTyping(true);
          replace(event.currentTarget.value);
        }}
        onPaste={(event) => {
          if (event.currentTarget.value !== "" || !event.clipboardData) return;
          event.preventDefault();
          replace(clipboardSheet(event.clipboardData));
        }}
      />
    </details>
  );
}

export function PasteDialog({ loaded, pasted, choices = {} }: Source): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const choose = (changes: PasteChoices): void => {
    pending.value = { loaded, pasted, choices: { ...choices, ...changes } };
  };
  const { read, faults } = useMemo((): { read?: Paste; faults: Message[] } => {
    if (typeof pasted === "string" && pasted.trim() === "") return { faults: [] };
    try {
      const own = paste(loaded, pasted, { ...choices, language: language.value });
      return { read: own, faults: own.faults };
    } catch (error) {
      return { faults: faultsOrCrash(error) };
    }
  }, [pasted, JSON.stringify(choices), language.value]);
  const accept = (): void => {
    if (read) take({ loaded, pasted, choices }, read, true);
    dialog.current?.close();
  };
  const [wantsNetwork, setWantsNetwork] = useState(false);
  const isModel = (read?.isLikelyModel ?? false) && !wantsNetwork;
  const offers = read?.models && (
    <ModelOffers offers={read.models} isLikely={isModel} onTaken={() => dialog.current?.close()} />
  );
  const isRead = (Boolean(read?.parts.length) || read?.instrument !== undefined) && !isModel;
  return (
    <dialog ref={dialog} aria-labelledby="paste-title" onClose={() => (pending.value = undefined)}>
      <h2 id="paste-title">{t(isRead ? "pasteTitle" : "pasteSheet")}</h2>
      {!isModel && (
        <>
          {read && <Questions read={read} choices={choices} choose={choose} />}
          <Messages tone="fault" messages={faults} />
          <Messages tone="warning" messages={read?.warnings ?? []} />
          {read && read.parts.length > 0 && <Review parts={read.parts} choices={choices} choose={choose} />}
        </>
      )}
      {read?.instrument && <Transcript text={read.text ?? ""} />}
      {offers}
      <PastedText
        pasted={pasted}
        isRead={isRead}
        replace={(changed) => (pending.value = { loaded, pasted: changed })}
      />
      <div class="row actions">
        {(read?.effect === "section" || choices.asNew) && (
          <Check label={t("pasteAsNew")} checked={choices.asNew} onChange={(asNew) => choose({ asNew })} />
        )}
        <button onClick={() => dialog.current?.close()}>{t("cancel")}</button>
        {isModel ? (
          read?.question !== "model" && (
            <button onClick={() => setWantsNetwork(true)}>{t("asNetwork")}</button>
          )
        ) : (
          <button class="primary" disabled={read?.text === undefined} onClick={accept}>
            {t("usePaste")}
          </button>
        )}
      </div>
    </dialog>
  );
}
