using MathNet.Numerics.Statistics;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Archives;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Models.Lines;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Inference.Tests.Changes;
using Xunit.Abstractions;

namespace SdeCluster.Inference.Tests.Models;

public class ArchiveTests(ITestOutputHelper output)
{
    [Fact]
    [Trait("Category", "Slow")]
    public void Transported_lines_keep_the_posterior_that_the_usual_moves_reach()
    {
        var random = new RandomStream(4);
        double[] series =
        [
            .. NoisySeries
                .Ar([0.1, 0, 0, 0, 0, 0, 0, 0, 0, -0.75], 120, random.Normal)
                .Select((x, t) => x + (0.4 * Math.Cos(1.25 * t)) + (0.4 * Math.Cos(2.45 * t))),
        ];
        var model = new PriorDraws(Bases: 12, LevelVariance: 1, MostLines: 2).Model(series, Likelihood.Exact);
        var segment = (SegmentState)model.CreateSegment();
        var archived = LopsidedMoves(model, segment, series.Length, random);
        var moves = new MoveTally();
        List<double[]> Sample(int count, int toggles)
        {
            List<double[]> draws = [];
            while (draws.Count < count)
            {
                model.Update(segment, default(Phase) with { Passes = 1 }, random, moves);
                for (var turn = 0; turn < toggles; turn++)
                {
                    archived.Toggle(segment, random, moves);
                }

                draws.Add([segment.Lines.Count, segment.LogLikelihood, segment.Noise.LogPsd(0.15)]);
            }

            return draws;
        }

        var usual = Sample(60_000, toggles: 0);
        var transported = Sample(12_000, toggles: 12);

        Assert.InRange(moves.Acceptance()[Move.TransportedLine], 0.1, 1);
        for (var quantity = 0; quantity < 3; quantity++)
        {
            double[] Trace(List<double[]> draws) => [.. draws.Select(draw => draw[quantity])];
            double SquaredError(double[] trace) => trace.Variance() / Convergence.Of([trace]).EssBulk;

            var error = Math.Sqrt(SquaredError(Trace(usual)) + SquaredError(Trace(transported)));
            output.WriteLine(
                $"{Trace(usual).Average():F3} usual, {Trace(transported).Average():F3} transported, ± {error:F3}"
            );
            Assert.Equal(Trace(usual).Average(), Trace(transported).Average(), 4 * error);
        }
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_chain_restored_between_archives_repeats_the_unbroken_one()
    {
        var settings = new SweepSettings
        {
            Preset = Preset.Paper,
            Kernels = [Kernel.Arma],
            Lines = LineChoice.Auto,
            Bases = [30],
            MaxSegments = 1,
        };
        ISpectralModel Model() =>
            new ModelSet(Problem.Prepare(new(RepeatingWaveform.Values()), settings))[
                new(Kernel.Arma, 30, Likelihood.Exact)
            ];
        var scout = Model().CreateSampler(1);
        List<Draw> Scouted() =>
            [
                .. Enumerable
                    .Range(0, 40)
                    .Select(_ =>
                    {
                        scout.Advance();
                        return scout.CurrentDraw();
                    }),
            ];
        DrawArchive[] archives = [new(10, Scouted()), new(30, Scouted())];
        var schedule = new Schedule(Iterations: 60, BurnIn: 0, Stride: 1);

        var unbroken = new Chain(Model().CreateSampler(0), schedule, archives);
        unbroken.Advance(60);
        var broken = new Chain(Model().CreateSampler(0), schedule, archives);
        while (!broken.Finished)
        {
            broken.Advance(17);
            broken = new Chain(Model().CreateSampler(0, broken.Sampler.Save()), schedule, archives);
        }

        Assert.True(unbroken.Sampler.Moves.Acceptance()[Move.ArchiveJump] > 0);
        Assert.Equivalent(unbroken.Sampler.Save(), broken.Sampler.Save(), strict: true);
    }

    /// <summary>An archive in which each number of lines is as common as any other, whatever its posterior.</summary>
    internal static ArchiveMoves LopsidedMoves(
        SegmentModel model,
        SegmentState segment,
        int length,
        RandomStream random
    )
    {
        var extent = new Extent(0, length);
        segment.Disperse(extent, random);
        List<float[]> draws = [];
        while (draws.Count < 2000)
        {
            model.Update(segment, default(Phase) with { Passes = 2 }, random, new());
            List<float> parameters = [];
            segment.Write(parameters);
            draws.Add([.. parameters]);
        }

        var lopsided = draws.GroupBy(draw => LineDraws.Read(draw).Length).SelectMany(own => own.TakeLast(30));
        return new ArchiveMoves(
            (LinedSamples)model.Noise.Samples,
            (ArmaNoiseModel)model.Noise,
            lopsided.ToLookup(_ => extent)
        );
    }
}
