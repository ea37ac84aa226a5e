using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions.Waveform;

namespace SdeCluster.Inference.Partitions.Scores;

/// <summary>
/// The Bayes factor of a cut in some Gaussian samples. With equal odds the whole spectrum changes, or its power alone, or its tilt alone.
/// The last two are read from the errors of one filter for all the samples, and so pay for one number however rich the spectrum is.
/// </summary>
internal sealed class WindowEvidence
{
    private const int RowsFitted = 2048;

    // The log of a ratio of powers is Cauchy with this scale, so half of all changes are by more than a factor of e.
    private const double ScaleOfLogRatio = 1;

    // The density of a change in the tilt, which is the errors' correlation at lag 1.
    private const double DensityOfTilt = 0.5;

    private readonly AutoregressionEvidence _spectra;
    private readonly double[] _errors;
    private readonly double[] _squares;
    private readonly double[] _neighbours;
    private (int Start, int End, double LogEvidence) _whole;

    /// <param name="samples">Of about unit size.</param>
    /// <param name="hasLevels">Whether each part has a level of its own. Otherwise their mean is 0.</param>
    public WindowEvidence(double[] samples, bool hasLevels)
    {
        _spectra = new AutoregressionEvidence(samples, hasLevels);
        _errors = WindowFeatures.PredictionErrors(samples, _spectra.UsualOrder, RowsFitted);
        _squares = new double[samples.Length + 1];
        _neighbours = new double[samples.Length + 1];
        for (var t = 0; t < samples.Length; t++)
        {
            _neighbours[t + 1] = t == 0 ? 0 : _neighbours[t] + (_errors[t] * _errors[t - 1]);
            _squares[t + 1] = _squares[t] + (_errors[t] * _errors[t]) + ExactLikelihood.NoiseFloor;
        }
    }

    /// <summary>The samples need two lags or more, as any with a tone do.</summary>
    public bool HasResonance => _spectra.UsualOrder >= 2;

    /// <summary>Its log.</summary>
    public double Gain(int start, int cut, int end)
    {
        _whole = (_whole.Start, _whole.End) == (start, end) ? _whole : (start, end, _spectra.LogEvidence(start, end));
        var ofSpectra = _spectra.LogEvidence(start, cut) + _spectra.LogEvidence(cut, end) - _whole.LogEvidence;
        double LogPower(int from, int to) =>
            Math.Log(Math.Max((_squares[to] - _squares[from]) / (to - from), ExactLikelihood.NoiseFloor));
        var (before, after) = (LogPower(start, cut), LogPower(cut, end));
        var ratio = (after - before) / ScaleOfLogRatio;
        var width = Math.Sqrt(4 * Math.PI * ((1.0 / (cut - start)) + (1.0 / (end - cut))));
        var ofPower =
            (0.5 * (((end - start) * LogPower(start, end)) - ((cut - start) * before) - ((end - cut) * after)))
            + Math.Log(width / (Math.PI * ScaleOfLogRatio * (1 + (ratio * ratio))));

        double Explained(int from, int to) =>
            Math.Pow(_neighbours[to] - _neighbours[from + 1], 2) / (_squares[to] - _squares[from]);
        var left = _squares[end] - _squares[start];
        var ofTilt =
            (
                0.5
                * (end - start)
                * Math.Log((left - Explained(start, end)) / (left - Explained(start, cut) - Explained(cut, end)))
            ) + Math.Log(DensityOfTilt * width / Math.Sqrt(2));

        // A change of one number cannot fit better than a change of them all. If it seems to, that is the one filter's misfit.
        var most = ofSpectra + ((_spectra.UsualOrder + 2) * Math.Log(end - start));
        return LogSpace.Sum(ofSpectra, Math.Min(LogSpace.Sum(ofPower, ofTilt), most)) - Math.Log(3);
    }

    /// <summary>
    /// The cuts at the largest errors. Where a sharp process starts afresh its first sample fits neither side, and only a cut at
    /// that very sample is spared it.
    /// </summary>
    public IEnumerable<int> Jumps()
    {
        const int Reach = 4;
        const int Count = 4;
        var sizes = Array.ConvertAll(_errors, Math.Abs);
        for (var jump = 0; jump < Count; jump++)
        {
            var largest = Array.IndexOf(sizes, sizes.Max());
            sizes.AsSpan(Math.Max(largest - Reach, 0)..Math.Min(largest + Reach + 1, sizes.Length)).Clear();
            for (var cut = largest - Reach; cut <= largest; cut++)
            {
                yield return cut;
            }
        }
    }
}
