"""Which class does each job."""

from dataclasses import dataclass

from rbc_reference.allocation import Allocation
from rbc_reference.authorities import Authorities
from rbc_reference.conditions import Conditions
from rbc_reference.connections import Connections
from rbc_reference.description import Description
from rbc_reference.disasters import Disasters
from rbc_reference.emergency import Emergency
from rbc_reference.halves import Halves
from rbc_reference.handover.accepting import Accepting
from rbc_reference.handover.handing_over import HandingOver
from rbc_reference.handover.route_offers import RouteOffers
from rbc_reference.handover.route_requests import RouteRequests
from rbc_reference.interlockings import Interlockings
from rbc_reference.keys import Keys
from rbc_reference.levels import Levels
from rbc_reference.maintenance import Maintenance
from rbc_reference.mirror import Mirror
from rbc_reference.monitoring import Monitoring
from rbc_reference.neighbours import Neighbours
from rbc_reference.on_sight import OnSight
from rbc_reference.outbox import Outbox
from rbc_reference.positions import Positions
from rbc_reference.radio_holes import RadioHoles
from rbc_reference.radio_silence import RadioSilence
from rbc_reference.registration import Registration
from rbc_reference.restriction_notices import RestrictionNotices
from rbc_reference.restrictions import Restrictions
from rbc_reference.sessions import Sessions
from rbc_reference.shunting import Shunting
from rbc_reference.startup import Startup
from rbc_reference.supervision import Supervision
from rbc_reference.traffic_control import TrafficControl


@dataclass(frozen=True)
class Parts:
    startup: type[Startup] = Startup
    maintenance: type[Maintenance] = Maintenance
    keys: type[Keys] = Keys
    mirror: type[Mirror] = Mirror
    halves: type[Halves] = Halves
    monitoring: type[Monitoring] = Monitoring
    neighbours: type[Neighbours] = Neighbours
    interlockings: type[Interlockings] = Interlockings
    restrictions: type[Restrictions] = Restrictions
    traffic_control: type[TrafficControl] = TrafficControl
    connections: type[Connections] = Connections
    outbox: type[Outbox] = Outbox
    sessions: type[Sessions] = Sessions
    registration: type[Registration] = Registration
    positions: type[Positions] = Positions
    conditions: type[Conditions] = Conditions
    allocation: type[Allocation] = Allocation
    authorities: type[Authorities] = Authorities
    supervision: type[Supervision] = Supervision
    on_sight: type[OnSight] = OnSight
    description: type[Description] = Description
    restriction_notices: type[RestrictionNotices] = RestrictionNotices
    emergency: type[Emergency] = Emergency
    disasters: type[Disasters] = Disasters
    shunting: type[Shunting] = Shunting
    radio_holes: type[RadioHoles] = RadioHoles
    radio_silence: type[RadioSilence] = RadioSilence
    levels: type[Levels] = Levels
    handing_over: type[HandingOver] = HandingOver
    route_requests: type[RouteRequests] = RouteRequests
    accepting: type[Accepting] = Accepting
    route_offers: type[RouteOffers] = RouteOffers
