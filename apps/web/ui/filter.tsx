import { refine } from '../lib/router.js';

export type Choice = string | { value: string; label: string };

interface FilterProps {
  label: string;
  /** The query parameter that holds the choice. */
  name: string;
  value: string | null | undefined;
  choices: readonly Choice[];
  /** What to call having no filter, if that is allowed. */
  all?: string;
  /** Other parameters that lose their meaning when this one changes. */
  resets?: string[] | ((choice: string) => string[]);
}

/** A drop-down list whose state lives in the page's address. */
export function Filter({ label, name, value, choices, all, resets = [] }: FilterProps) {
  const options = choices.map((choice) => (typeof choice === 'string' ? { value: choice, label: choice } : choice));
  if (value && !options.some((option) => option.value === value)) options.unshift({ value, label: value });
  if (all) options.unshift({ value: '', label: all });
  const choose = (choice: string) => {
    const lost = [...(typeof resets === 'function' ? resets(choice) : resets), 'offset'];
    refine({ ...Object.fromEntries(lost.map((key) => [key, null])), [name]: choice });
  };
  return (
    <label class="field">
      <span>{label}</span>
      <select name={name} value={value ?? ''} onChange={(event) => choose(event.currentTarget.value)}>
        {options.map((option) => (
          <option key={option.value} value={option.value}>
            {option.label}
          </option>
        ))}
      </select>
    </label>
  );
}
