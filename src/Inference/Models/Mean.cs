using SdeCluster.Inference.Models.Lines;
using SdeCluster.Inference.Models.Terms;

namespace SdeCluster.Inference.Models;

/// <summary>The terms that a model's segments have beside their level. All its chains share it.</summary>
/// <param name="lines">Null if the model has none.</param>
/// <param name="regressors">They make one term between them, so that their coefficients are drawn together.</param>
internal sealed class Mean(LineLibrary? lines, params IRegressors[] regressors)
{
    private readonly SharedFits<CandidateChoice> _choices = LineModel.CreateChoices();

    /// <summary>One chain's model of this mean plus a noise, whose proposals are fitted to what a pilot fit of the terms leaves.</summary>
    public SegmentModel Plus(Func<ISampleSource, INoiseModel> createNoise, PlainSamples samples)
    {
        var lined = lines is null ? null : new LinedSamples(lines, samples);
        var source = (ISampleSource?)lined ?? samples;
        var regressed = regressors.Length == 0 ? null : new RegressedSamples(source, new Design(regressors));
        var noise = createNoise(regressed ?? source);

        // Lines come first, and so end a kept draw, where the summaries look for them.
        List<ITermModel> terms = [];
        if (lined is not null)
        {
            terms.Add(new LineModel(lined, noise, _choices));
        }

        if (regressed is not null)
        {
            terms.Add(new RegressionModel(regressed, noise));
        }

        return new SegmentModel(noise, [.. terms]);
    }
}
