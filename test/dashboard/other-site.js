/* global document */
import {takeFaults} from '../support/browser.js'
import {listen} from '../support/server.js'

/** A blank page on another port, which records the headers of each request that it gets. */
export async function startOtherSite() {
  const requests = []
  const url = await listen((request, response) => {
    requests.push(request.headers)
    response
      .writeHead(200, {'content-type': 'text/html'})
      .end('<!doctype html><title>Other</title>')
  })
  return {url, requests}
}

/** Which of the ways to load `target` into `page`, which is on another origin, work. */
export async function waysToRead(page, target) {
  const ways = await page.evaluate(async (url) => {
    const works = (attempt) =>
      attempt.then(
        () => true,
        () => false,
      )
    const element = (tag, properties) =>
      new Promise((onload, onerror) =>
        document.body.append(
          Object.assign(document.createElement(tag), {onload, onerror}, properties),
        ),
      )
    await element('iframe', {src: url})
    return {
      fetch: await works(fetch(url, {credentials: 'include'})),
      opaque: await works(fetch(url, {credentials: 'include', mode: 'no-cors'})),
      script: await works(element('script', {src: url})),
    }
  }, target)
  ways.frame = (await page.frames()[1].locator('.brand').count()) > 0
  // Refusing the frame is the policy at work.
  expect(takeFaults().filter((fault) => !fault.includes('frame-ancestors'))).toEqual([])
  return Object.keys(ways).filter((way) => ways[way])
}
