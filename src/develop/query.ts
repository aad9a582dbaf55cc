import {CHAINLOOP_BUILTINS} from '../policy/chainloop-builtins.ts'
import type {EngineOptions} from '../policy/evaluate.ts'
import {problemsOf} from '../policy/script-problems.ts'
import {compile, CompileError, RegoError, type Json} from '../rego/index.ts'
import {UserError} from '../support/errors.ts'
import {startRequest} from '../support/outbound/request.ts'
import {mergeData, readDataFile, readTextFile} from './data-file.ts'

export interface QueryRequest extends Omit<EngineOptions, 'now'> {
  query: string
  modules: string[]
  data: string[]
  input?: string
  strictBuiltinErrors: boolean
  cwd: string
}

/** The query's variables in each solution. The modules are plain Rego, without the common rules. */
export async function runQuery(request: QueryRequest): Promise<Array<Record<string, Json>>> {
  const {cwd, strictBuiltinErrors, allowedHosts, print, discover} = request
  if ([...request.data, request.input].filter((name) => name === '-').length > 1) {
    throw new UserError({code: 'USAGE', message: 'Standard input can be read only once.'})
  }
  const modules = [...new Set(request.modules)].map((file) => ({
    file,
    text: readTextFile(file, cwd),
  }))
  const data = {}
  for (const file of request.data) mergeData(data, await readDataFile(file, cwd), file)
  const input = request.input === undefined ? undefined : await readDataFile(request.input, cwd)
  try {
    const program = await compile(modules, {data, builtins: CHAINLOOP_BUILTINS})
    const options = {
      input,
      strictBuiltinErrors,
      allowedHosts,
      startRequest,
      print,
      host: {discover},
    }
    return await program.query(request.query, options)
  } catch (error) {
    if (!(error instanceof RegoError)) throw error
    const errors = error instanceof CompileError ? error.errors : [error]
    throw new UserError(
      errors.flatMap((each) =>
        problemsOf(each, {file: each.at?.file ?? 'query', line: 1, column: 1}),
      ),
    )
  }
}
