using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;

namespace SdeCluster.Protocol.Serialization;

/// <summary>
/// Takes the place of Akka's serializers that build whatever type the sender names: JSON, arbitrary Protobuf and
/// remote deployment. Unbinding them stops this process from sending such messages, but not from reading them.
/// </summary>
internal sealed class RefusingSerializer(ExtendedActorSystem system, Config settings) : Serializer(system)
{
    public static Config Configuration =>
        Replacing("json", identifier: 1)
            .WithFallback(Replacing("proto", identifier: 2))
            .WithFallback(Replacing("daemon-create", identifier: 3));

    public override int Identifier { get; } = settings.GetInt("identifier");

    public override bool IncludeManifest => false;

    public override byte[] ToBinary(object obj) =>
        throw new SerializationException($"{obj.GetType()} is not a message of the schema.");

    public override object FromBinary(byte[] bytes, Type type) =>
        throw new SerializationException("Only messages of the schema are read.");

    private static Config Replacing(string serializer, int identifier)
    {
        var replacement = SchemaSerializer.NameOf(typeof(RefusingSerializer));
        return ConfigurationFactory.ParseString(
            $"""
            akka.actor.serializers.{serializer} = "{replacement}"
            akka.actor.serialization-settings.{serializer}.identifier = {identifier}
            """
        );
    }
}
