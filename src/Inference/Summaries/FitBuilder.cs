using SdeCluster.Inference.Peaks;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>Turns a model's draws into change points and spectra in the user's units.</summary>
/// <param name="analysis">The series and settings.</param>
/// <param name="brief">Leaves out the peaks and the cuts' sample sizes, which scoring does not read.</param>
internal sealed class FitBuilder(Analysis analysis, bool brief = false)
{
    private const int MostPeaks = 100;

    public Fit Build(ModelPosterior posterior)
    {
        var tally = posterior.Tally;
        var cuts = ModalPartition.Of(tally, posterior.Draws);
        var segments = cuts.Length + 1;
        var modal = posterior.Draws.Where(draw => draw.Segments == segments).ToList();
        var id = posterior.Model.Id;
        return new()
        {
            Kernel = id.Kernel,
            Bases = id.SplineBases,
            SegmentCountProbability = tally.SegmentCountProbability(analysis.Partitions.MaxSegments),
            ChangeProbability = tally.ChangeProbability(analysis.Partitions.Length),
            ChangePoints = [.. cuts.Select((cut, j) => ChangePoint(cut, tally.CutQuantile(segments, j, 0.025), tally.CutQuantile(segments, j, 0.975), brief ? null : posterior.CutEss(cut)))],
            Segments = [.. Enumerable.Range(0, segments).Select(j => Spectrum(analysis.Partitions.Segment(cuts, j), [.. modal.Select(draw => new CurveDraw(posterior.Model, draw, j))]))],
        };
    }

    private ChangePoint ChangePoint(int index, int lower, int upper, double? ess) => new()
    {
        Index = index,
        Lower = lower,
        Upper = upper,
        EssBulk = ess,
        Time = TimeOf(index),
        LowerTime = TimeOf(lower),
        UpperTime = TimeOf(upper),
    };

    private SegmentSpectrum Spectrum((int Start, int End) range, CurveDraw[] curves)
    {
        var n = range.End - range.Start;
        var band = CurveBand.AtFourierFrequencies(curves, n);
        double[] InUserUnits(double[] values) => [.. values.Select((value, j) => Math.Round(value + analysis.LogPsdOffset((double)j / n), 5))];

        var central = curves.All(curve => curve.Model.Id.Kernel != Kernel.Spline) ? band.Median : band.Mean;
        return new()
        {
            Start = range.Start + 1,
            End = range.End,
            StartTime = TimeOf(range.Start + 1),
            EndTime = TimeOf(range.End),
            Frequency = [.. central.Select((_, j) => analysis.Series.Rate * j / n)],
            LogPsdMean = InUserUnits(band.Mean),
            LogPsdMedian = InUserUnits(band.Median),
            LogPsdSd = [.. band.Sd.Select(sd => Math.Round(sd, 5))],
            Lower = InUserUnits(band.Lower),
            Upper = InUserUnits(band.Upper),
            Peaks = brief ? [] : [.. TurningPoints.Peaks(central, analysis.Settings.Peaks).OrderByDescending(summit => central[summit.Index]).Take(MostPeaks)
                .Select(summit => PeakPosterior.Describe(analysis, curves, summit, n)).OrderByDescending(peak => peak.LogPsd)],
        };
    }

    private string? TimeOf(int sample) => analysis.Series.Times?[sample - 1];
}
