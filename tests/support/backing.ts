import * as C from '#lib/network/lexicons/collections.ts'

export const party = ({ did }) => ({ $type: 'app.certified.defs#did', did })

export const review = (subject, fields = {}) => ({
  $type: C.EVALUATION,
  subject,
  evaluators: [],
  summary: 'As described',
  ...fields,
})

export const receipt = (from, to, purpose, amount = '5000', fields = {}) => ({
  $type: C.RECEIPT,
  ...(from && { from: party(from) }),
  to: party(to),
  ...(purpose && { for: purpose }),
  amount,
  currency: 'EUR',
  ...fields,
})

export const answer = (subject, acknowledged = true, fields = {}) => ({
  $type: C.ACKNOWLEDGEMENT,
  subject,
  acknowledged,
  ...fields,
})

export const measurement = (subjects, value = '12') => ({
  $type: C.MEASUREMENT,
  subjects,
  metric: `Trees ${value}`,
  unit: 'trees',
  value,
})

export const badge = (badgeType, fields = {}) => ({
  $type: C.BADGE,
  badgeType,
  title: badgeType,
  ...fields,
})

export const award = (definition, subject, fields = {}) => ({
  $type: C.BADGE_AWARD,
  badge: definition,
  subject: subject.uri ? { $type: 'com.atproto.repo.strongRef', ...subject } : party(subject),
  ...fields,
})

export const response = (badgeAward, word) => ({
  $type: C.BADGE_RESPONSE,
  badgeAward,
  response: word,
})

export const project = (items, fields = {}) => ({
  $type: C.COLLECTION,
  title: 'Coast',
  items: items.map((itemIdentifier) => ({ itemIdentifier })),
  ...fields,
})
