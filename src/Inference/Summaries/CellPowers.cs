using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Summaries;

/// <summary>The variance that each draw's background has between neighbouring frequencies, at both signs.</summary>
internal static class CellPowers
{
    /// <param name="curves">The draws.</param>
    /// <param name="edges">Rising, in cycles a sample.</param>
    /// <returns>A row for each draw, with an entry for each cell.</returns>
    public static double[][] Of(IReadOnlyList<CurveDraw> curves, double[] edges)
    {
        var cells = edges.Length - 1;
        var resolution = CurveBand.Resolution(curves);
        var nodes = new List<(int Cell, double Frequency, double Weight)>();
        for (var cell = 0; cell < cells; cell++)
        {
            var width = edges[cell + 1] - edges[cell];
            var count = (int)Math.Ceiling(width * resolution);
            for (var i = 0; i < count; i++)
            {
                nodes.Add((cell, edges[cell] + ((i + 0.5) * width / count), 2 * width / count));
            }
        }

        double[][] powers = [.. curves.Select(_ => new double[cells])];
        var smooth = Enumerable.Range(0, curves.Count).Where(d => !curves[d].IsRational).ToList();
        var densities = new double[Lanes.Pad(nodes.Count)];
        CurveBand.Visit([.. smooth.Select(d => curves[d])], [.. nodes.Select(node => node.Frequency)], (at, curve) =>
        {
            curve.CopyTo(densities);
            densities.AsSpan(curve.Length).Clear();
            Vectors.Exp(densities, densities);
            var row = powers[smooth[at]];
            for (var i = 0; i < nodes.Count; i++)
            {
                row[nodes[i].Cell] += nodes[i].Weight * densities[i];
            }
        });

        foreach (var d in Enumerable.Range(0, curves.Count).Except(smooth))
        {
            var spectrum = new RationalSpectrum(curves[d]);
            for (var cell = 0; cell < cells; cell++)
            {
                powers[d][cell] = spectrum.Power(edges[cell], edges[cell + 1]);
            }
        }

        return powers;
    }
}
