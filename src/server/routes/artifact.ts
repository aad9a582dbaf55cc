import type {FastifyInstance} from 'fastify'
import type {Artifact} from '../../control-plane/interface.ts'
import {ARTIFACT_CONTENT_PATH} from '../../control-plane/routes.ts'
import {DOWNLOAD, UPLOAD} from '../api/operations.ts'
import {serviceFor} from '../callers.ts'
import type {RequestReader} from '../api/requests.ts'
import {addStreamedRoutes, bodyOf, sendStream} from '../streams.ts'

export function addArtifactRoutes(api: FastifyInstance, reader: RequestReader): void {
  api.get(ARTIFACT_CONTENT_PATH, async (request, reply) => {
    const fields = reader.read(request, DOWNLOAD, 'query') as Artifact
    const {size} = await serviceFor(request).getArtifact(fields)
    const content = await serviceFor(request).downloadArtifact(fields)
    reply.header('content-length', size).type('application/octet-stream')
    return sendStream(reply, content)
  })

  addStreamedRoutes(api, (uploads) => {
    uploads.put(ARTIFACT_CONTENT_PATH, async (request) => {
      const {digest, fileName = ''} = reader.read(request, UPLOAD, 'query') as Artifact
      const size = Number(request.headers['content-length'] ?? 0)
      return serviceFor(request).uploadArtifact({digest, fileName, size}, () => bodyOf(request))
    })
  })
}
