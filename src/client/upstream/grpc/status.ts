/** By their numbers. */
export const STATUSES = [
  'OK',
  'CANCELLED',
  'UNKNOWN',
  'INVALID_ARGUMENT',
  'DEADLINE_EXCEEDED',
  'NOT_FOUND',
  'ALREADY_EXISTS',
  'PERMISSION_DENIED',
  'RESOURCE_EXHAUSTED',
  'FAILED_PRECONDITION',
  'ABORTED',
  'OUT_OF_RANGE',
  'UNIMPLEMENTED',
  'INTERNAL',
  'UNAVAILABLE',
  'DATA_LOSS',
  'UNAUTHENTICATED',
] as const

export type Status = (typeof STATUSES)[number]

/** Besides the server's own statuses, the ways in which a call gets no answer at all. */
export type Outcome = Exclude<Status, 'OK'> | 'NOT_CONNECTED' | 'NOT_GRPC' | 'CONNECTION_LOST'

const UNCERTAIN: Outcome[] = [
  'CONNECTION_LOST',
  'DEADLINE_EXCEEDED',
  'UNAVAILABLE',
  'CANCELLED',
  'UNKNOWN',
  'INTERNAL',
]

export class CallFailure extends Error {
  constructor(
    readonly outcome: Outcome,
    detail: string,
    options?: ErrorOptions,
  ) {
    super(detail, options)
  }

  /** Whether the server may have done the work all the same. */
  get isUncertain(): boolean {
    return UNCERTAIN.includes(this.outcome)
  }
}

export function failureIn(status: unknown, encodedDetail: unknown = ''): CallFailure | undefined {
  if (status === '0') return undefined
  const name = STATUSES[Number(status)] ?? 'UNKNOWN'
  // Unlike `decodeURIComponent`, this lets a stray percent sign be.
  const latin1 = String(encodedDetail).replace(/%([\da-f]{2})/gi, (_escape, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  )
  return new CallFailure(name === 'OK' ? 'UNKNOWN' : name, Buffer.from(latin1, 'latin1').toString())
}
