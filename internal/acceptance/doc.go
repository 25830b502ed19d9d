// Package acceptance has only tests, for the product's two promises: every correct clone passes, and every wrong one fails.
package acceptance
