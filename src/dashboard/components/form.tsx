import type {ReactNode} from 'react'
import {usePlace} from './place.ts'

interface FiltersProps {
  /** The fields of the address that the form does not show, but keeps. */
  keep?: string[]
  submit?: string
  children: ReactNode
}

/** A GET form that leads to the first page of the same list. */
export function Filters({keep = [], submit = 'Filter', children}: FiltersProps): ReactNode {
  const {base, address} = usePlace()
  const kept = keep.filter((name) => address.fields[name])
  return (
    <form className="filters" method="get" action={base + address.path}>
      {children}
      {kept.map((name) => (
        <input key={name} type="hidden" name={name} value={address.fields[name]} />
      ))}
      <button>{submit}</button>
    </form>
  )
}

interface FieldProps {
  name: string
  label: string
  type?: 'text' | 'search' | 'date'
  placeholder?: string
}

/** Starts with what the address has for it. */
export function Field({name, label, type = 'text', placeholder}: FieldProps): ReactNode {
  const {address} = usePlace()
  return (
    <label className={type}>
      {label}
      <input
        name={name}
        type={type}
        placeholder={placeholder}
        defaultValue={address.fields[name]}
      />
    </label>
  )
}

interface SelectProps {
  name: string
  label: string
  /** Values and their labels. */
  options: Array<[string, string]>
  /** The label of choosing none. */
  blank?: string
}

export function Select({name, label, options, blank = 'Any'}: SelectProps): ReactNode {
  const {address} = usePlace()
  return (
    <label>
      {label}
      <select name={name} defaultValue={address.fields[name] ?? ''}>
        {[['', blank], ...options].map(([value, text], index) => (
          <option key={index} value={value}>
            {text}
          </option>
        ))}
      </select>
    </label>
  )
}
