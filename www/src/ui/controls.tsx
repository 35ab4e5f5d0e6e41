// Labelled form controls.

import type { ComponentChildren, InputHTMLAttributes, VNode } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { plain } from "../strings/format.ts";

interface ChoiceProps<Value extends string> {
  label: string;
  value: Value;
  choices: readonly Value[];
  name: (choice: Value) => string;
  onChange: (choice: Value) => void;
  /** The label is for screen readers only. */
  bare?: boolean;
}

export function Choice<Value extends string>({
  label,
  value,
  choices,
  name,
  onChange,
  bare,
}: ChoiceProps<Value>): VNode {
  const select = (
    <select
      aria-label={label}
      value={value}
      onChange={(event) => onChange(event.currentTarget.value as Value)}
    >
      {choices.map((choice) => (
        <option key={choice} value={choice}>
          {name(choice)}
        </option>
      ))}
    </select>
  );
  return bare ? (
    select
  ) : (
    <label class="field">
      <span>{label}</span>
      {select}
    </label>
  );
}

export function Check(props: {
  label: string;
  checked: boolean | undefined;
  onChange: (checked: boolean) => void;
}): VNode {
  return (
    <label class="check">
      <input
        type="checkbox"
        checked={props.checked ?? false}
        onChange={(event) => props.onChange(event.currentTarget.checked)}
      />
      {props.label}
    </label>
  );
}

type TextProps = { value: string; onCommit: (text: string) => void } & Pick<
  InputHTMLAttributes,
  "class" | "size" | "aria-description" | "aria-label" | "placeholder" | "inputMode" | "aria-invalid"
>;

/** Reports on Enter or on leaving. What is being typed survives redraws, and Escape puts the value back.
 * `data-typing` tells the page's undo to leave the field to its own. */
export function TextInput({ value, onCommit, ...rest }: TextProps): VNode {
  const input = useRef<HTMLInputElement>(null);
  const reset = (): void => {
    if (input.current) [input.current.value, input.current.dataset.typing] = [value, "false"];
  };
  useLayoutEffect(reset, [value]);
  return (
    <input
      {...rest}
      ref={input}
      type="text"
      autocomplete="off"
      autocapitalize="off"
      spellcheck={false}
      onInput={({ currentTarget }) => (currentTarget.dataset.typing = "true")}
      onChange={({ currentTarget }) => {
        const typed = currentTarget.value;
        // If it is refused, or comes to the same value, no redraw would put the value back.
        reset();
        onCommit(typed);
      }}
      onKeyDown={(event) => {
        if (event.key === "Escape") reset();
      }}
    />
  );
}

interface NumberProps {
  label: string;
  value: number | undefined;
  /** Undefined for an empty field. */
  onChange: (value: number | undefined) => void;
  placeholder?: string;
}

export function NumberField({ label, value, onChange, placeholder }: NumberProps): VNode {
  const commit = (typed: string): void => {
    const number = Number(typed.replace(",", ".").replace("−", "-"));
    onChange(typed.trim() !== "" && Number.isFinite(number) ? number : undefined);
  };
  return (
    <label class="field">
      <span>{label}</span>
      <TextInput
        class="number"
        inputMode="decimal"
        placeholder={placeholder}
        value={value === undefined ? "" : plain(value)}
        onCommit={commit}
      />
    </label>
  );
}

interface SliderProps {
  label: string;
  value: number;
  range: [least: number, most: number, step: number];
  onChange: (value: number) => void;
  shown?: string;
}

export function Slider({
  label,
  value,
  range: [min, max, step],
  onChange,
  shown = plain(value),
}: SliderProps): VNode {
  return (
    <label class="slider">
      <span>{label}</span>
      <input
        type="range"
        min={min}
        max={max}
        step={step}
        value={value}
        aria-label={label}
        aria-valuetext={shown}
        onInput={(event) => onChange(event.currentTarget.valueAsNumber)}
      />
      <span class="shown">{shown}</span>
    </label>
  );
}

function moveAmongItems(event: KeyboardEvent): void {
  const { target, currentTarget: menu, key } = event;
  const step = { ArrowUp: -1, ArrowDown: 1 }[key];
  if (step === undefined || !(menu instanceof HTMLDetailsElement)) return;
  const stops = [...menu.querySelectorAll<HTMLElement>("summary, .item:enabled")];
  const place = stops.findIndex((stop) => stop === target);
  if (place < 0) return;
  event.preventDefault();
  menu.open = true;
  stops.at((place + step) % stops.length)?.focus();
}

/** A menu or panel that opens under its button, and closes on Escape, on a click outside, or on a choice. */
export function Menu({
  label,
  children,
  onToggle,
}: {
  label: string;
  children: ComponentChildren;
  onToggle?: (isOpen: boolean) => void;
}): VNode {
  const details = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    const dismiss = (event: Event): void => {
      const own = details.current;
      if (!own?.open) return;
      const path = event.composedPath();
      const isChoice =
        event.type === "click" && path.some((part) => part instanceof Element && part.matches(".item"));
      const isEscape = event instanceof KeyboardEvent && event.key === "Escape";
      if (isChoice || isEscape || !path.includes(own)) own.open = false;
      // A choice that has sent the focus elsewhere has closed the menu by that, and does not come here.
      if (isEscape || (isChoice && path.includes(own))) own.querySelector("summary")?.focus();
    };
    const events = ["click", "keydown", "focusin"];
    events.forEach((name) => document.addEventListener(name, dismiss));
    return () => events.forEach((name) => document.removeEventListener(name, dismiss));
  }, []);
  return (
    <details
      class="menu"
      ref={details}
      onToggle={(event) => onToggle?.(event.currentTarget.open)}
      onKeyDown={moveAmongItems}
    >
      <summary>{label}</summary>
      <div class="popup">{children}</div>
    </details>
  );
}

export function IconButton(props: {
  icon: string;
  label: string;
  onClick: () => void;
  disabled?: boolean;
  pressed?: boolean;
  tabIndex?: number;
}): VNode {
  return (
    <button
      class="icon"
      title={props.label}
      aria-label={props.label}
      aria-pressed={props.pressed}
      disabled={props.disabled}
      tabIndex={props.tabIndex}
      onClick={props.onClick}
    >
      {props.icon}
    </button>
  );
}
