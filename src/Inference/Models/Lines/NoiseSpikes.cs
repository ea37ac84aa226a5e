using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>
/// A density of frequencies on the lesser spikes of what a catalogue leaves. Each has a little posterior mass, in a
/// spot that a draw from the prior all but never hits. Without proposals there, a line that did would stay for ever.
/// </summary>
internal sealed class NoiseSpikes
{
    // Below this ratio to the noise, a line dies soon enough without help.
    private const double LowestRatio = 3;
    private const int MostCells = 2048;

    // A cell's weight is exp(Tempering × ratio), which is roughly its posterior mass, up to this ratio.
    private const double Tempering = 0.8;
    private const double HighestRatio = 12;

    private readonly int _cellsACycle;
    private readonly int[] _cells;
    private readonly double[] _logProbabilities;

    /// <param name="ratios">The periodogram over the noise's density, at even steps from frequency 0 to just below ½.</param>
    public NoiseSpikes(double[] ratios)
    {
        _cellsACycle = 2 * ratios.Length;
        var spikes = Enumerable.Range(0, ratios.Length).Where(cell => ratios[cell] > LowestRatio);
        _cells = [.. spikes.OrderByDescending(cell => ratios[cell]).Take(MostCells).Order()];
        _logProbabilities = LogSpace.Normalise(_cells.Select(cell => Tempering * Math.Min(ratios[cell], HighestRatio)));
    }

    public bool IsEmpty => _cells.Length == 0;

    public long Bytes => _cells.Length * (sizeof(int) + sizeof(double));

    public double Draw(RandomStream random) =>
        (_cells[LogSpace.Choose(_logProbabilities, random)] + random.Uniform() - 0.5) / _cellsACycle;

    public double LogDensity(double frequency)
    {
        var found = Array.BinarySearch(_cells, (int)Math.Round(frequency * _cellsACycle));
        return found >= 0 ? _logProbabilities[found] + Math.Log(_cellsACycle) : double.NegativeInfinity;
    }
}
