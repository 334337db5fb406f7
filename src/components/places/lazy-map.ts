'use client'

import { lazy } from 'react'

/** Most records have no map, and their pages load none of its code. */
export const LazyMap = lazy(() => import('./map-box.tsx'))
