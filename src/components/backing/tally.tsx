import { useLocale, useTranslations } from 'next-intl'
import { STATUSES, type Backing, type BackingKind } from '#lib/index/backing/item.ts'

const MAX_CURRENCIES = 10

/** How the items of one kind stand, and for payments what both sides confirm. */
export function Tally({ backing, kind }: { backing: Backing; kind: BackingKind }) {
  const t = useTranslations('backing')
  // Given as text, an amount keeps all of its digits.
  const number = new Intl.NumberFormat(useLocale(), { maximumFractionDigits: 40 })
  const counts = STATUSES.flatMap((status) => {
    const { count } = backing.counts.find((one) => one.kind === kind && one.status === status) ?? {}
    return count ? t(`counts.${status}`, { count }) : []
  })
  const totals = kind === 'payment' ? backing.funding : []
  return (
    <>
      {totals.slice(0, MAX_CURRENCIES).map(({ amount, currency }) => (
        <span
          key={currency}
          data-funding
          className="block font-medium wrap-anywhere text-confirmed"
        >
          {t.rich('funding', {
            amount: number.format(amount as `${number}`),
            currency: () => <bdi>{currency}</bdi>,
          })}
        </span>
      ))}
      {totals.length > MAX_CURRENCIES && (
        <span className="block">
          {t('moreCurrencies', { count: totals.length - MAX_CURRENCIES })}
        </span>
      )}
      {counts.join(' · ')}
    </>
  )
}
