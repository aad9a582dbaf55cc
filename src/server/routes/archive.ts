import type {FastifyInstance} from 'fastify'
import {ARCHIVE_PATH} from '../../control-plane/routes.ts'
import {EXPORT, IMPORT} from '../api/archive.ts'
import {serviceFor} from '../callers.ts'
import type {RequestReader} from '../api/requests.ts'
import {addStreamedRoutes, bodyOf, sendStream} from '../streams.ts'

export function addArchiveRoutes(api: FastifyInstance, reader: RequestReader): void {
  // A HEAD would read the whole organization, only to send none of it.
  api.get(ARCHIVE_PATH, {exposeHeadRoute: false}, async (request, reply) => {
    const fields = reader.read(request, EXPORT, 'query')
    const archive = await serviceFor(request).exportOrganization(fields)
    return sendStream(reply.type('application/x-tar'), archive)
  })

  addStreamedRoutes(api, (uploads) => {
    // The limit on size is for each artifact in the archive, not for their sum.
    uploads.put(ARCHIVE_PATH, {config: {isArchive: true}}, async (request) => {
      const {maxArtifactBytes} = request.server.limits
      const fields = {...reader.read(request, IMPORT, 'query'), maxArtifactBytes}
      return serviceFor(request).importOrganization(fields, bodyOf(request))
    })
  })
}
