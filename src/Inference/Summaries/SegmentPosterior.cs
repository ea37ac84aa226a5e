using SdeCluster.Inference.Models;

namespace SdeCluster.Inference.Summaries;

/// <summary>One segment of the modal partition, with the draws that have as many segments.</summary>
/// <param name="Range">Its samples, between the median cuts.</param>
/// <param name="Curves">Its draws, in the same order for every segment.</param>
/// <param name="Cycles">Those that were taken out before the chains ran.</param>
/// <param name="Level">Null in a brief fit.</param>
internal sealed record SegmentPosterior(Extent Range, CurveDraw[] Curves, CycleReport Cycles, LevelPosterior? Level);
