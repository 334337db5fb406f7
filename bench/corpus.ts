import { TID } from '@atproto/common-web'
import * as names from '#lib/network/lexicons/collections.ts'
import { activity, contributor } from '../tests/support/records.ts'
import { madeUpDid, put, refTo } from '../tests/support/streams.ts'

// Sample records. Accounts come in communities of ten, which name, review and fund each other's work.

export const RECORDS_PER_COMMUNITY = 1000
const ACCOUNTS = 10
const CLAIMS_PER_ACCOUNT = 25
const VOCABULARY = 50_000
const DAY_MS = 86_400_000
const split = (text) => text.trim().split(/\s+/)

const TOPICS = split(`mangrove reef forest soil water solar clinic school seagrass wetland
  pollinator library harvest nursery river peatland housing literacy sanitation fishery`)
const LANGUAGES = {
  en: {
    joining: split('the and of to in for with was by from our at'),
    common:
      split(`planting survey restoration volunteers season community monitoring training report
      village seedlings repaired mapping patrol measured families coastal local protected hectares`),
  },
  fr: {
    joining: split('le la les des du de et en pour dans sur avec'),
    common:
      split(`plantation enquête restauration bénévoles saison communauté suivi formation rapport
      village plantées réparé cartographie patrouille mesurées familles côtière locale protégés hectares`),
  },
}
const SYLLABLES = [...'bdfgklmnprstvz'].flatMap((first) =>
  [...'aeiou'].map((vowel) => first + vowel),
)

/** A made-up word, which no other number gives. */
function wordFor(number, syllables = 3) {
  const scattered = (number * 104_729) % SYLLABLES.length ** syllables
  return Array.from(
    { length: syllables },
    (_one, at) => SYLLABLES[Math.floor(scattered / SYLLABLES.length ** at) % SYLLABLES.length],
  ).join('')
}

/** Each community has a village of its own, which a third of its claims name in their titles. */
export const villageOf = (community) => `${wordFor(community + 1)}ville`
const nameOf = (community, member) =>
  `${wordFor(member * 31 + (community % 40), 2)}n ${wordFor(community * ACCOUNTS + member + 1)}sson`
const didOf = (community, member) => madeUpDid(`${community} ${member % ACCOUNTS}`)

/** The same events for the same number, in an order in which each refers only to earlier ones. */
export function communityEvents(community) {
  let seed = community * 7919 + 1
  const random = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647
  const below = (limit) => Math.floor(random() * limit)
  const oneOf = (list) => list[below(list.length)]
  const times = (length, make) => Array.from({ length }, (_one, at) => make(at))
  const { joining, common } = LANGUAGES[community % 5 === 4 ? 'fr' : 'en']

  /** Words follow Zipf's law, as they do in real text. */
  function prose(length) {
    const word = () => {
      if (random() < 0.35) return oneOf(joining)
      const rank = Math.floor(VOCABULARY ** random()) - 1
      return common[rank] ?? TOPICS[rank - common.length] ?? wordFor(rank)
    }
    return times(Math.ceil(length * (0.5 + random())), word).join(' ')
  }

  const events = []
  function write(member, fields, rkey = undefined) {
    const time = Date.UTC(2024, 0, 1) + below(700 * DAY_MS)
    const record = { ...fields, createdAt: new Date(time).toISOString() }
    const event = put(
      didOf(community, member),
      record,
      rkey ?? TID.fromTime(time * 1000, 0).toString(),
    )
    events.push(event)
    return refTo(event)
  }
  const account = (member) => ({ $type: 'app.certified.defs#did', did: didOf(community, member) })
  const village = villageOf(community)

  for (let own = 0; own < ACCOUNTS; own++) {
    const other = () => own + 1 + below(ACCOUNTS - 1)
    const profile = { displayName: nameOf(community, own), description: prose(15) }
    write(own, { $type: names.CERTIFIED_PROFILE, ...profile }, 'self')
    const topic = oneOf(TOPICS)
    const tag = write(own, { $type: names.TAG_COLLECTIONS[0], key: topic, name: topic })
    const places = times(3, () =>
      write(own, {
        $type: names.LOCATION,
        name: `${wordFor(below(VOCABULARY))} ${oneOf(['bay', 'valley', 'hill', 'creek'])}`,
        lpVersion: '1.0',
        srs: 'http://www.opengis.net/def/crs/OGC/1.3/CRS84',
        locationType: 'coordinate-decimal',
        location: { $type: `${names.LOCATION}#string`, string: `${below(60)}.5, ${below(170)}.25` },
      }),
    )
    const claims = times(CLAIMS_PER_ACCOUNT, (at) =>
      write(
        own,
        activity({
          title: `${at % 3 ? prose(2) : village} ${oneOf(TOPICS)} ${prose(2)}`,
          shortDescription: prose(18),
          description: { $type: 'org.hypercerts.defs#descriptionString', value: prose(60) },
          contributors: [own, other()].map((member) => contributor(didOf(community, member), '1')),
          locations: [oneOf(places)],
          workScope:
            at % 4
              ? {
                  $type: `${names.ACTIVITY}#workScopeString`,
                  scope: times(2, () => oneOf(TOPICS)).join(', '),
                }
              : {
                  $type: 'org.hypercerts.workscope.cel',
                  expression: `scope.hasAny(['${topic}'])`,
                  usedTags: [tag],
                  version: 'v1',
                  createdAt: '2024-01-01T00:00:00.000Z',
                },
        }),
      ),
    )
    // Some claims draw much more than others.
    const subject = () => claims[Math.floor(random() ** 2 * CLAIMS_PER_ACCOUNT)]
    const makers = [
      [
        2,
        (at) => [
          own,
          {
            $type: names.COLLECTION,
            type: 'project',
            title: prose(3),
            shortDescription: prose(18),
            items: claims.slice(at * 8, at * 8 + 8).map((itemIdentifier) => ({ itemIdentifier })),
          },
        ],
      ],
      [
        12,
        (_at, by) => [
          by,
          {
            $type: names.EVALUATION,
            subject: subject(),
            evaluators: [account(by)],
            summary: prose(20),
          },
        ],
      ],
      [
        18,
        () => [
          own,
          {
            $type: names.MEASUREMENT,
            subjects: [subject()],
            metric: prose(2),
            unit: 'ha',
            value: String(below(900)),
          },
        ],
      ],
      [
        10,
        () => [
          own,
          {
            $type: names.ATTACHMENT,
            subjects: [subject()],
            contentType: 'report',
            title: prose(4),
            shortDescription: prose(12),
          },
        ],
      ],
      [
        10,
        (_at, by) => [
          by,
          {
            $type: names.RECEIPT,
            from: account(by),
            to: account(own),
            for: subject(),
            amount: String(5 + below(500)),
            currency: oneOf(['USD', 'EUR']),
          },
        ],
      ],
      [
        6,
        (_at, by) => [
          by,
          { $type: names.ACKNOWLEDGEMENT, subject: subject(), acknowledged: random() < 0.9 },
        ],
      ],
      [
        12,
        (at, by) => [
          own,
          { $type: names.FOLLOW, subject: didOf(at % 2 ? community : below(community + 1), by) },
        ],
      ],
    ]
    for (const [count, make] of makers) times(count, (at) => write(...make(at, other())))
  }
  return events
}

/** How many records a benchmark takes where it would take `full`, which `BENCH_SCALE=0.1` makes a tenth. */
export function scaled(full) {
  const scale = Number(process.env.BENCH_SCALE || 1)
  if (!(scale > 0)) throw new Error('BENCH_SCALE must be a number above 0')
  return Math.max(1, Math.round((full * scale) / RECORDS_PER_COMMUNITY)) * RECORDS_PER_COMMUNITY
}
